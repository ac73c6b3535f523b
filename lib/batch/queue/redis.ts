// Loads the optional packages, and reaches Redis without ever showing its password.
import type * as Bullmq from 'bullmq';
import type { Redis, RedisOptions } from 'ioredis';
import { FisherSketchError, messageOf } from '../../core/errors.js';
import { check } from '../../core/options.js';
import { checkConnection } from './connection.js';

/** A `redis://` or `rediss://` URL, or ioredis's options, such as `{ host, port, password }`. */
export type Connection =
  string | { host?: string; port?: number; password?: string; [option: string]: unknown };

/** Which queue to use. */
export interface QueueOptions {
  connection: Connection;
  /** Default `'fisher-sketch'`. */
  queue?: string;
}

const connectMilliseconds = 4000;

/** @internal */
export const queueChecks = {
  connection: checkConnection,
  queue: check(
    'a name without a colon',
    (value): value is string => typeof value === 'string' && /^[^:]+$/.test(value),
  ),
};

/** @internal A Redis that has answered, and the packages to talk to it. */
export interface Server {
  bullmq: typeof Bullmq;
  queue: string;
  /** What BullMQ's queues, workers and event readers all take. */
  options: { connection: Bullmq.RedisOptions; prefix: string };
  /** An error about this server, free of its password. */
  failure(problem: string, cause?: unknown): FisherSketchError;
}

async function loadPackages(): Promise<[typeof Bullmq, { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (cause) {
    const message =
      'Training on several machines needs BullMQ and ioredis. Install them with: npm install bullmq ioredis';
    throw new FisherSketchError('QUEUE_UNAVAILABLE', message, { cause });
  }
}

const remedies: [refusal: RegExp, remedy: string][] = [
  [
    /CROSSSLOT|MOVED|CLUSTERDOWN|cluster mode/,
    'Redis Cluster is not supported. Use a single server, or Sentinel.',
  ],
  [/DB index/, "Choose a database below the server's `databases` setting."],
  [/READONLY/, 'It is a replica. Give the address of the primary.'],
  [/NOPERM|can't run this command/, "Allow this user INFO, scripts, and the queue's keys."],
];

/** Tries what BullMQ needs: the database, INFO, and a script that writes to several of its keys. */
async function rehearse(probe: Redis, connection: RedisOptions, keys: string): Promise<void> {
  // Where its own SELECT fails, ioredis carries on in database 0.
  if (probe.options.db) await probe.select(probe.options.db);
  if (!(connection as Bullmq.RedisOptions).skipVersionCheck) await probe.info();
  await probe.eval(
    "return redis.call('DEL', KEYS[1], KEYS[2])",
    2,
    `${keys}:probe-1`,
    `${keys}:probe-2`,
  );
}

/** @internal Waits for BullMQ's own connections, which would wait for ever for a server that has just gone. */
export async function untilReady(
  server: Server,
  ...parts: { waitUntilReady(): Promise<unknown> }[]
): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, 2 * connectMilliseconds, new Error('it does not answer'));
  });
  try {
    await Promise.race([Promise.all(parts.map((part) => part.waitUntilReady())), silence]);
  } catch (error) {
    throw server.failure('cannot serve the queue', error);
  } finally {
    clearTimeout(timer);
  }
}

/** @internal BullMQ would retry for ever, so a plain connection first checks that Redis can serve it. */
export async function reachServer({
  connection: given,
  queue = 'fisher-sketch',
}: {
  connection?: RedisOptions;
  queue?: string;
}): Promise<Server> {
  // BullMQ's scripts make key names themselves, so a prefix must be its own and not ioredis's.
  const { keyPrefix = '', ...connection } = checkConnection(given, 'connection');
  const prefix = `${keyPrefix}bull`;
  const [bullmq, ioredis] = await loadPackages();
  const address = connection.path ?? `${connection.host ?? 'localhost'}:${connection.port ?? 6379}`;
  // ioredis's errors carry the arguments of the failed command, so they are never kept as a cause.
  const failure = (problem: string, cause?: unknown): FisherSketchError => {
    const reason =
      cause === undefined
        ? ''
        : ` (${messageOf(cause) || String((cause as { code?: string }).code)})`;
    const shown = connection.password ? reason.replaceAll(connection.password, '***') : reason;
    const remedy =
      remedies.find(([refusal]) => refusal.test(reason))?.[1] ??
      'Check the server, its address and its password.';
    return new FisherSketchError(
      'QUEUE_UNAVAILABLE',
      `Redis at ${address} ${problem}${shown}. ${remedy}`,
    );
  };
  const probe = new ioredis.Redis({
    ...connection,
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: connectMilliseconds,
    commandTimeout: connectMilliseconds,
  });
  const errors: unknown[] = [];
  probe.on('error', (error) => errors.push(error));
  const silence = setTimeout(() => {
    errors.push(new Error('it does not answer'));
    // There is no stream yet while Sentinels are being asked.
    (probe.stream as Redis['stream'] | undefined)?.destroy();
    probe.disconnect();
  }, connectMilliseconds + 500);
  let problem = 'cannot be reached';
  try {
    await probe.connect();
    await probe.ping();
    problem = 'cannot serve the queue';
    await rehearse(probe, connection, `${prefix}:${queue}`);
  } catch (error) {
    throw failure(problem, errors[0] ?? error);
  } finally {
    clearTimeout(silence);
    if (probe.status !== 'end') probe.disconnect();
  }
  const retryStrategy = (attempt: number): number => Math.min(200 * attempt, 2000);
  // After a failover the old primary is a replica, and only a new connection finds the new one.
  const reconnectAndResend = 2;
  const reconnectOnError: RedisOptions['reconnectOnError'] = (error) =>
    error.message.includes('READONLY')
      ? reconnectAndResend
      : (connection.reconnectOnError?.(error) ?? false);
  return {
    bullmq,
    queue,
    failure,
    options: {
      prefix,
      connection: { ...connection, retryStrategy, reconnectOnError, maxRetriesPerRequest: null },
    },
  };
}
