import { checkConnection } from '../batch/queue/connection.js';
import * as is from '../core/checks.js';
import type { Flags, Values } from '../methods/flags.js';
import { asUsage, UsageError, verbatim } from './flags.js';

export const queueFlags: Flags = {
  redis: {
    value: 'URL',
    parse: verbatim,
    help: 'redis://host:port, or "env" to read it from REDIS_URL',
  },
  queue: { value: 'NAME', parse: verbatim, help: 'the name of the queue (default: fisher-sketch)' },
};

export function concurrencyOf({ concurrency }: Values): number | undefined {
  return concurrency === undefined
    ? undefined
    : asUsage(() => is.positiveInteger(concurrency, 'concurrency'));
}

export function queueOf({ redis, queue }: Values): { connection: string; queue?: string } {
  // A password on the command line shows in the list of processes, so it can come by environment.
  const connection = redis === 'env' ? process.env.REDIS_URL : String(redis);
  if (!connection) throw new UsageError('--redis needs a URL, or "env" with REDIS_URL set.');
  asUsage(() => checkConnection(connection, 'redis'));
  return { connection, queue: queue as string | undefined };
}
