import { once } from 'node:events';
import { startWorker } from '../../batch/queue/worker.js';
import type { Command } from '../command.js';
import { verbatim } from '../flags.js';
import { concurrencyOf, queueFlags, queueOf } from '../queue-flags.js';

export const worker: Command = {
  name: 'worker',
  summary: 'train the jobs that batch --redis and fitSharded put in a queue',
  arguments: {},
  flags: {
    'Queue:': {
      ...queueFlags,
      redis: { ...queueFlags.redis, required: true },
      root: {
        value: 'DIR',
        parse: verbatim,
        required: true,
        help: 'the only folder that jobs may use',
      },
      concurrency: { value: 'N', help: 'jobs to take at once (default: 1)' },
    },
  },
  examples: ['worker --redis redis://queue:6379 --root /mnt/shared'],

  async run(_, values, session) {
    const running = await startWorker({
      ...queueOf(values),
      concurrency: concurrencyOf(values),
      root: String(values.root),
      backend: session.call.backend,
      onLog: (line) => {
        session.note(line);
      },
    });
    session.note('Waiting for jobs.');
    if (!session.signal.aborted) await once(session.signal, 'abort');
    session.note('Stopping after the current jobs.');
    await running.close();
    // This is how a worker is meant to end, and a lost Redis must not keep it alive.
    process.exit(0);
  },
};
