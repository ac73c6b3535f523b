import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Queue, Worker } from 'bullmq';
import { Cluster, Redis } from 'ioredis';
import { describe, expect, test } from 'vitest';
import { startWorker, submitTraining } from '../../lib/bullmq.js';
import { expectFailure } from '../support/engines.js';
import { freePort, hasRedis, startRedis } from '../support/redis.js';
import { scratch } from '../support/scratch.js';

const { file, path } = scratch();
const root = path('root');
file('root/data.csv', 'a,b,class\n0,1,x\n1,1,x\n5,2,y\n6,3,y\n');

async function train(connection, id: string) {
  const jobs = [{ id, data: 'data.csv', out: `${id}.model` }];
  for await (const result of submitTraining(jobs, {
    connection,
    signal: AbortSignal.timeout(20_000),
  }))
    return result.error ?? result.out;
}

async function command(url: string, name: string, ...args) {
  const client = new Redis(url);
  try {
    return await client.call(name, ...args);
  } finally {
    client.disconnect();
  }
}

async function expectRefusal(connection, message: RegExp, code = 'QUEUE_UNAVAILABLE') {
  await expectFailure(startWorker({ connection, root }), code, message);
  await expectFailure(train(connection, 'refused'), code, message);
}

describe.skipIf(!hasRedis).concurrent('connecting to Redis', () => {
  test.for([
    ['?db=3', 3, 'bull'],
    ['/2?db=3', 2, 'bull'],
    ['?family=0', 0, 'bull'],
    ['?family=4', 0, 'bull'],
    ['?connectTimeout=5000&enableOfflineQueue=true', 0, 'bull'],
    ['?keyPrefix=team:', 0, 'team:bull'],
  ])('a job runs with %s', async ([ending, db, prefix], { onTestFinished, task }) => {
    const redis = await startRedis(onTestFinished);
    const connection = redis.url.replace('127.0.0.1', 'localhost') + ending;
    const worker = await startWorker({ connection, root });
    try {
      expect(await train(connection, task.id)).toBe(`${task.id}.model`);
    } finally {
      await worker.close();
    }
    expect(await command(`${redis.url}/${db}`, 'exists', `${prefix}:fisher-sketch:meta`)).toBe(1);
  });

  test('a database that does not exist is refused', async ({ onTestFinished }) => {
    const { url } = await startRedis(onTestFinished);
    await expectRefusal(`${url}/99`, /DB index is out of range/);
    await expectRefusal(`${url}?connectTimeout=soon`, /whole number/, 'INVALID_ARGUMENT');
  });

  test.for(['-@dangerous', '-@scripting', '-client'])(
    'a user with %s is served or refused, and leaves no connection',
    async (rule, { onTestFinished }) => {
      const { url, port } = await startRedis(onTestFinished);
      await command(url, 'acl', 'setuser', 'app', 'on', '>secret', '~*', '+@all', rule);
      const connection = `redis://app:secret@127.0.0.1:${port}`;
      if (rule === '-client') await (await startWorker({ connection, root })).close();
      else await expectRefusal(connection, /NOPERM.*Allow this user/);
      await expect.poll(() => command(url, 'client', 'list')).not.toMatch(/user=app/);
    },
  );

  test('a cluster is refused', async ({ onTestFinished }) => {
    const settings = { 'cluster-enabled': 'yes', 'cluster-port': await freePort() };
    const { url, port } = await startRedis(onTestFinished, settings);
    await expectRefusal(url, /Cluster is not supported/);
    const cluster = new Cluster([{ host: '127.0.0.1', port }], { lazyConnect: true });
    await expectRefusal(cluster, /is a Redis Cluster/, 'INVALID_ARGUMENT');
  });

  test('a worker follows a failover, and a replica is refused', async ({ onTestFinished }) => {
    const [old, next] = [await startRedis(onTestFinished), await startRedis(onTestFinished)];
    // Stands for the name that a provider moves to the new primary. Open connections stay.
    let primary = old;
    const address = createServer((client) => {
      const server = connect(primary.port, '127.0.0.1');
      client.pipe(server).pipe(client);
      for (const socket of [client, server]) socket.on('error', () => undefined);
    }).listen(0, '127.0.0.1');
    await once(address, 'listening');
    const connection = old.url.replace(/\d+$/, address.address().port);
    const worker = await startWorker({ connection, root });
    try {
      expect(await train(connection, 'before')).toBe('before.model');
      primary = next;
      await command(old.url, 'replicaof', '127.0.0.1', next.port);
      expect(await train(connection, 'after')).toBe('after.model');
      await expectRefusal(old.url, /It is a replica/);
    } finally {
      await worker.close();
      address.close();
    }
  });

  test('BullMQ removes an aged job only when another ends, as the docs say', async ({
    onTestFinished,
  }) => {
    const { port, password } = await startRedis(onTestFinished);
    const connection = { host: '127.0.0.1', port, password };
    const queue = new Queue('aging', {
      connection,
      defaultJobOptions: { removeOnComplete: { age: 1 } },
    });
    const worker = new Worker('aging', async () => undefined, { connection });
    const finish = async () =>
      (await Promise.all([queue.add('job', {}), once(worker, 'completed')]))[0];
    try {
      const first = await finish();
      await new Promise((resolve) => setTimeout(resolve, 1500));
      expect(await first.getState()).toBe('completed');
      await finish();
      expect(await first.getState()).toBe('unknown');
    } finally {
      await Promise.all([worker.close(), queue.close()]);
    }
  });
});
