import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { start } from './command.js';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;
if (!hasRedis && process.env.CI === 'true') throw new Error('CI needs redis-server');

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Resolves once the stream has shown the pattern. */
export function untilSeen(stream, pattern: RegExp) {
  let text = '';
  return new Promise<void>((resolve) =>
    stream.on('data', (chunk) => pattern.test((text += chunk)) && resolve()),
  );
}

/** A persistent Redis on loopback, and worker processes for it. All end with the test. */
export async function startRedis(onTestFinished, moreSettings = {}) {
  const [port, password, folder] = [
    await freePort(),
    'p@ss:w0rd',
    mkdtempSync(join(tmpdir(), 'fisher-redis-')),
  ];
  const url = `redis://:${encodeURIComponent(password)}@127.0.0.1:${port}`;
  const children = [];
  let server;
  const boot = () => {
    const settings = {
      port,
      bind: '127.0.0.1',
      requirepass: password,
      dir: folder,
      appendonly: 'yes',
      appendfsync: 'always',
      ...moreSettings,
    };
    server = spawn(
      'redis-server',
      Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]),
    );
    children.push(server);
    return untilSeen(server.stdout, /Ready to accept/);
  };
  const kill = (child) => child.kill('SIGKILL') && once(child, 'exit');
  onTestFinished(async () => {
    await Promise.all(children.map(kill));
    rmSync(folder, { recursive: true });
  });
  await boot();
  return {
    url,
    port,
    password,
    crash: () => kill(server),
    boot,
    async worker(root: string, ...flags: string[]) {
      const worker = start('worker', '--redis', url, '--root', root, ...flags);
      children.push(worker.child);
      await untilSeen(worker.child.stderr, /Waiting for jobs/);
      return worker;
    },
  };
}
