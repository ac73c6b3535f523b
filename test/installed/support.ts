import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, inject } from 'vitest';
import { runProgram } from '../support/child.js';

export const tarball: string = inject('tarball');
/** A copy of app/ with the tarball installed. Test files share it, so each leaves its files alone. */
export const app: string = inject('app');

/** Runs a program that must succeed. */
export async function succeed(command: string[], options = {}) {
  const outcome = await runProgram(command, { timeout: 600_000, ...options });
  expect(outcome.status, outcome.stdout + outcome.stderr).toBe(0);
  return outcome;
}

/** Makes a project with the app's program and none of its tools, and runs `npm install` there. */
export async function install(cwd: string, args: string[], env = {}) {
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
  for (const name of ['main.js', 'exercise.js']) cpSync(join(app, name), join(cwd, name));
  await succeed(['npm', 'install', '--prefix', cwd, '--no-audit', '--prefer-offline', ...args], {
    cwd,
    env,
  });
}

/** Runs one of the app's tools in it. */
export const tool = (name: string, ...args: string[]) =>
  succeed([`node_modules/.bin/${name}`, ...args], { cwd: app, env: { NO_COLOR: '1' } });

export const requireInApp = createRequire(`${app}/`);

/** These two build in the app, and must have nothing to warn of. */
export async function webpack(config) {
  const defaults = {
    context: app,
    mode: 'production',
    performance: false,
    optimization: { minimize: false },
  };
  const stats = await promisify(requireInApp('webpack'))({ ...defaults, ...config });
  expect(stats.toString('errors-warnings')).toBe('webpack compiled successfully');
}

export async function vite(config) {
  const build = { emptyOutDir: true, ...config.build };
  const program = `await (await import('vite')).build(${JSON.stringify({ logLevel: 'warn', ...config, build })})`;
  const options = { cwd: app, env: { NODE_ENV: 'production' } };
  const { stdout, stderr } = await succeed(['node', '--input-type=module', '-e', program], options);
  expect(stdout + stderr).toBe('');
}

/** What app/exercise.js finds where all is well. */
export const rightAnswers = {
  predicted: ['low', 'high'],
  reloaded: ['low', 'high'],
  selfTuned: ['low', 'high'],
  validated: 1,
  clusteringError: 0,
  angle: '0.785398',
};

export const remedies = {
  compile: 'npm rebuild fisher-sketch',
  unbundle: 'mark fisher-sketch as external',
  copy: 'deploy the whole folder',
};

/** Runs app/main.js or a bundle of it. It must give `remedy` once as a warning, and no other. */
export async function expectToTrain(
  command: string[],
  cwd: string,
  backend: string,
  remedy?: string,
) {
  const { stdout, stderr } = await succeed(command, { cwd });
  const found = JSON.parse(stdout);
  expect(found).toMatchObject({ ...rightAnswers, backend });
  for (const text of Object.values(remedies))
    expect(stderr.split(text).length - 1, stderr).toBe(Number(text === remedy));
  if (remedy) expect(found.native).toMatch(new RegExp(`^NATIVE_UNAVAILABLE: .*${remedy}`));
  else expect([found.native, stderr]).toEqual(['native', '']);
  return found;
}
