// Runs the examples of the README and docs/ on the packed library. A page's blocks run in order, in
// a folder of its own with sample files. test/io/python-recipes.test.ts runs those in Python.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { projectRoot } from '../support/child.js';
import { writeSamples } from '../support/doc-samples.js';
import { blocksOf, isExample, pages } from '../support/docs.js';
import { hasRedis, startRedis } from '../support/redis.js';
import { scratch } from '../support/scratch.js';
import { install, succeed, tarball } from './support.js';

const project = scratch().path('project');

beforeAll(async () => {
  await install(project, ['--ignore-scripts', tarball]);
  for (const name of ['bullmq', 'ioredis'])
    symlinkSync(join(projectRoot, 'node_modules', name), join(project, 'node_modules', name));
});

// A worker that a block leaves running is stopped with the block's process group.
const inOwnGroup = (code) => [
  'bash',
  '-c',
  'set -m; bash -ec "$0" & wait $!; status=$?; kill -- -$! 2>/dev/null; exit $status',
  code,
];

test.for(pages.filter((page) => blocksOf(page).some(isExample)))(
  'the examples of %s run, and print what they say',
  async (page, { onTestFinished, skip }) => {
    const examples = blocksOf(page).filter(isExample);
    const needsRedis = examples.some(({ code }) => /redis/i.test(code));
    skip(needsRedis && !hasRedis, 'It needs redis-server');
    const cwd = join(project, page.replace(/\W/g, '-'));
    mkdirSync(cwd);
    writeSamples(cwd);
    const env = {
      // npx must find the command here, and never fetch one.
      npm_config_offline: 'true',
      npm_config_yes: 'false',
      NO_COLOR: '1',
      REDIS_URL: needsRedis ? (await startRedis(onTestFinished)).url : '',
    };
    for (const { language, code } of examples) {
      writeFileSync(join(cwd, 'example.mjs'), code);
      const command = language === 'js' ? ['node', 'example.mjs'] : inOwnGroup(code);
      const { stdout } = await succeed(command, { cwd, env, timeout: 120_000 });
      for (const [, line] of code.matchAll(/\/\/ prints (.*)/g))
        expect(stdout.split('\n'), code).toContain(line);
    }
  },
);
