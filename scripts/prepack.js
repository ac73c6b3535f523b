// Has prebuildify make the binaries that the tarball ships, with OpenBLAS and LAPACKE linked in.
import {
  cpSync,
  mkdirSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { wasmFile } from './build-wasm.js';
import { notices } from './prebuild/notices.js';
import { stageOpenBlas } from './prebuild/openblas.js';
import { releaseTargets, thisSystem } from './prebuild/targets.js';
import { hasMicromamba } from './setup/conda.js';
import { root, run } from './setup/shell.js';
import { whenStale } from './setup/stamps.js';

const sources = ['native', 'binding.gyp', 'scripts/native-sources.js', 'scripts/prebuild'];

/**
 * Returns the licences of the toolchain's libraries.
 * @param {import('./prebuild/targets.js').Target} target
 */
function prebuild({ arch, libc, toolchain }) {
  console.error(`Building the binary for Linux ${arch} with ${libc}`);
  const tools = toolchain();
  // In a copy, since node-gyp would wipe CMake's build folder.
  const copy = join(root, '.cache/prebuild');
  rmSync(copy, { recursive: true, force: true });
  mkdirSync(copy, { recursive: true });
  for (const path of [...sources, 'package.json'])
    cpSync(join(root, path), join(copy, path), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
  const blas = stageOpenBlas(join(copy, 'blas'), tools);
  const naming = ['--napi', '--tag-libc', `--arch=${arch}`, `--libc=${libc}`];
  const places = [`--cwd=${copy}`, `--out=${root}`, `--cache=${copy}`];
  const making = [`--target=${process.versions.node}`, '--strip', `--strip-bin=${tools.strip}`];
  run(['node_modules/.bin/prebuildify', ...naming, ...places, ...making], {
    CXX: tools.compiler.join(' '),
    CXXFLAGS: blas.compileFlags.join(' '),
    LDFLAGS: [...tools.linkFlags, ...blas.linkFlags].join(' '),
    FISHER_SKETCH_STATIC: '1',
    JOBS: 'max',
    MAKEFLAGS: '--silent',
    npm_config_loglevel: 'warn',
    // The headers beside this Node.js spare a download.
    npm_config_nodedir:
      process.env.npm_config_nodedir ?? dirname(dirname(realpathSync(process.execPath))),
  });
  rmSync(copy, { recursive: true });
  return tools.licences ?? [];
}

/** @type {(targets: import('./prebuild/targets.js').Target[]) => void} */
function prebuildAll(targets) {
  rmSync(join(root, 'prebuilds'), { recursive: true, force: true });
  writeFileSync(join(root, 'prebuilds/NOTICES.txt'), notices(targets.flatMap(prebuild)));
}

run(['node', 'scripts/setup.js']);
if (statSync(join(root, wasmFile)).size === 0) {
  console.error(
    'A tarball must have the WebAssembly backend. See docs/contributing.md for its toolchain.',
  );
  process.exit(1);
}
if (process.platform !== 'linux') {
  console.error('Only Linux has prebuilt binaries. This tarball will build from source.');
} else if (process.arch === 'x64' && hasMicromamba()) {
  const step = { output: 'prebuilds/NOTICES.txt', stamp: '.cache/prebuilds.stamp' };
  whenStale({ ...step, inputs: [...sources, 'scripts/prepack.js'] }, () =>
    prebuildAll(releaseTargets),
  );
} else {
  console.error(
    'A release needs micromamba on x64. This tarball gets a binary for systems like this one alone.',
  );
  rmSync(join(root, '.cache/prebuilds.stamp'), { force: true });
  prebuildAll([thisSystem]);
}
