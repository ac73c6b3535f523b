// What Redis and the exchange of files add to a job, on work so small that they are all there is.
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fitSharded, startWorker, submitTraining } from 'fisher-sketch/bullmq';
import { Redis } from 'ioredis';
import { installFor } from '../install.js';
import { npyBytes } from '../npy.js';
import type { Row, Suite } from '../suite.js';
import { timed } from '../timing.js';
import { denseWorkload } from '../workloads.js';

type Tidy = () => Promise<void>;

interface RedisSupport {
  startRedis(onFinished: (tidy: Tidy) => void): Promise<{ url: string }>;
}

const count = 200;

async function measure(connection: string, root: string): Promise<Row[]> {
  const { X, y } = await denseWorkload(20, 2000, 2);
  await writeFile(join(root, 'x.npy'), npyBytes(X));
  await writeFile(join(root, 'y.txt'), y.join('\n'));
  const redis = new Redis(connection);
  const worker = await startWorker({ connection, root });
  const traffic = async (): Promise<number> =>
    [...(await redis.info('stats')).matchAll(/total_net_(?:in|out)put_bytes:(\d+)/g)].reduce(
      (sum, [, bytes]) => sum + Number(bytes),
      0,
    );
  const each = async (job: string, work: () => Promise<unknown>): Promise<Row> => {
    const before = await traffic();
    const { seconds } = await timed(work);
    return {
      job,
      'ms each': (1000 * seconds) / count,
      'kB through Redis': ((await traffic()) - before) / count / 1000,
    };
  };
  const jobs = Array.from({ length: count }, (_, id) => ({
    id,
    data: 'x.npy',
    out: `${id}.model`,
    read: { labels: 'y.txt' },
  }));
  const train = async (): Promise<void> => {
    for await (const { error } of submitTraining(jobs, { connection })) if (error) throw error;
  };
  try {
    return [
      await each('a model, read and saved', train),
      await each('a pass over a shard', () =>
        fitSharded(['x.npy'], y, { connection, root, iterations: count }),
      ),
    ];
  } finally {
    await worker.close();
    redis.disconnect();
  }
}

export const suite: Suite = {
  slow: true,
  async run() {
    if (!installFor('queue')) throw new Error('This suite needs redis-server.');
    // By a computed path, so that the type checker stays out of the tests.
    const support = (await import(
      new URL('../../test/support/redis.ts', import.meta.url).href
    )) as RedisSupport;
    const root = mkdtempSync(join(tmpdir(), 'fisher-bench-'));
    const tidying: Tidy[] = [];
    try {
      const { url } = await support.startRedis((tidy) => tidying.push(tidy));
      return [
        {
          title: 'The cost of a job, with a persistent Redis on loopback',
          rows: await measure(url, root),
          highlights: [
            {
              what: 'What the queue adds to a job, with Redis on loopback',
              column: 'ms each',
              unit: ' ms',
            },
          ],
        },
      ];
    } finally {
      for (const tidy of tidying) await tidy();
      rmSync(root, { recursive: true });
    }
  },
};
