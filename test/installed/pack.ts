// Packs the library, and installs it in a copy of app/, far from this project's node_modules.
import { cpSync, mkdtempSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root, run } from '../../scripts/setup/shell.js';

export default function setup({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), 'fisher-installed-'));
  run(['npm', 'pack', '--loglevel', 'warn', '--pack-destination', folder]);
  const tarball = join(folder, readdirSync(folder)[0]);
  const app = join(folder, 'app');
  cpSync(join(root, 'test/installed/app'), app, { recursive: true });
  const quietly = ['--prefix', app, '--ignore-scripts', '--no-audit', '--prefer-offline'];
  run(['npm', 'install', ...quietly, '--include=dev', tarball]);
  provide('tarball', tarball);
  provide('app', app);
  return () => rm(folder, { recursive: true });
}
