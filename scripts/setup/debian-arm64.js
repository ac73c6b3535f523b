// Debian's arm64 packages, unpacked into .cache/. The system's own packages are left as they are.
import { execFileSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { root, run } from './shell.js';

/** The mirror that this system installs from. */
function mirror() {
  const query = ['indextargets', '--format', '$(REPO_URI)', 'Label: Debian'];
  const find = () => execFileSync('apt-get', query, { encoding: 'utf8' }).split('\n')[0];
  if (find() === '') run(['apt-get', '-qq', 'update']);
  return find();
}

/**
 * Returns a folder that holds the packages, with all that they need, as if it were the root.
 * @param {string} release Such as 'bookworm'.
 * @param {string[]} packages
 */
export function unpackArm64(release, packages) {
  const folder = join(root, '.cache', ['arm64', release, ...packages].join('_'));
  if (existsSync(folder)) return folder;
  console.error(`Fetching for arm64, from Debian ${release}: ${packages.join(' ')}`);
  const work = join(root, '.cache/arm64-apt');
  rmSync(work, { recursive: true, force: true });
  for (const name of ['lists/partial', 'archives/partial', 'sources'])
    mkdirSync(join(work, name), { recursive: true });
  writeFileSync(join(work, 'status'), '');
  writeFileSync(join(work, 'sources.list'), `deb ${mirror()} ${release} main\n`);
  const settings = {
    'APT::Architecture': 'arm64',
    'APT::Architectures': 'arm64',
    'Dir::Etc::SourceList': join(work, 'sources.list'),
    'Dir::Etc::SourceParts': join(work, 'sources'),
    'Dir::State': work,
    'Dir::State::Status': join(work, 'status'),
    'Dir::Cache': work,
  };
  const apt = [
    'apt-get',
    '-qq',
    ...Object.entries(settings).map(([name, value]) => `-o=${name}=${value}`),
  ];
  run([...apt, 'update']);
  run([...apt, 'install', '--download-only', '--no-install-recommends', ...packages]);
  for (const file of readdirSync(join(work, 'archives')).filter((name) => name.endsWith('.deb')))
    run(['dpkg-deb', '--extract', join(work, 'archives', file), join(work, 'root')]);
  // Newer releases keep all libraries in /usr, and leave this link to the installer.
  if (!existsSync(join(work, 'root/lib'))) symlinkSync('usr/lib', join(work, 'root/lib'));
  renameSync(join(work, 'root'), folder);
  rmSync(work, { recursive: true });
  return folder;
}
