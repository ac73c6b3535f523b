// Programs and libraries from conda-forge, unpacked into .cache/ by micromamba.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run, succeeds } from './shell.js';

/** @type {() => boolean} */
export const hasMicromamba = () => succeeds('command -v micromamba');

/**
 * Returns a folder that holds the packages, with all that they need.
 * @param {string[]} packages Such as 'zig=0.15'.
 * @param {string} [platform] Such as 'linux-aarch64'.
 */
export function unpackConda(packages, platform = 'linux-64') {
  const name = ['conda', platform, ...packages].join('_').replace(/[^\w.-]/g, '-');
  const folder = join(root, '.cache', name);
  // It cannot be made elsewhere and then moved, since its files name their own place.
  const complete = join(folder, 'complete');
  if (existsSync(complete)) return folder;
  console.error(`Fetching from conda-forge: ${packages.join(' ')}`);
  rmSync(folder, { recursive: true, force: true });
  const source = ['--override-channels', '--channel=conda-forge', `--platform=${platform}`];
  run(['micromamba', 'create', '--yes', '--quiet', `--prefix=${folder}`, ...source, ...packages]);
  writeFileSync(complete, '');
  return folder;
}
