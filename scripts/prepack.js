// Builds the binaries that the tarball ships, with OpenBLAS and LAPACKE linked in.
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { wasmFile } from './build-wasm.js';
import { unpackArm64 } from './setup/debian-arm64.js';
import { root, run } from './setup/shell.js';
import { whenStale } from './setup/stamps.js';
import { ensureSystemPackages, needs } from './setup/system-packages.js';

const sources = ['native', 'binding.gyp', 'scripts/native-sources.js'];

/** The notices of the Debian packages whose code is in the binaries, with the licences they cite. */
function notices() {
  const gfortran = readdirSync('/usr/share/doc').filter((name) =>
    /^libgfortran-\d+-dev$/.test(name),
  );
  const files = [
    ...['libopenblas-dev', 'liblapacke-dev', ...gfortran].map(
      (name) => `/usr/share/doc/${name}/copyright`,
    ),
    '/usr/share/common-licenses/GPL-3',
    join(root, 'node_modules/node-addon-api/LICENSE.md'),
  ];
  const titleOf = (/** @type {string} */ file) => file.split('/').slice(-2).join('/');
  const sections = files.map(
    (file) => `===== ${titleOf(file)} =====\n\n${readFileSync(file, 'utf8')}`,
  );
  const summary =
    "The binaries beside this file contain OpenBLAS, LAPACK and LAPACKE, node-addon-api, and GCC's\n" +
    'runtime libraries under the GCC Runtime Library Exception. Their notices follow.\n';
  return [summary, ...sections].join('\n');
}

/**
 * @param {string} arch
 * @param {string} tools What the names of the compiler and its tools start with.
 * @param {NodeJS.ProcessEnv} [flags]
 */
function prebuild(arch, tools, flags) {
  console.error(`Building the binary for Linux ${arch}`);
  // In a copy, since node-gyp would wipe CMake's build folder.
  const copy = mkdtempSync(join(tmpdir(), 'fisher-prebuild-'));
  try {
    for (const path of [...sources, 'package.json'])
      cpSync(join(root, path), join(copy, path), { recursive: true });
    symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
    // The headers beside this Node.js spare a download.
    const nodedir =
      process.env.npm_config_nodedir ?? dirname(dirname(realpathSync(process.execPath)));
    run(
      [
        'node_modules/.bin/node-gyp',
        'rebuild',
        '--silent',
        '--jobs=max',
        `--arch=${arch}`,
        `--directory=${copy}`,
      ],
      {
        ...flags,
        CXX: `${tools}g++`,
        FISHER_SKETCH_STATIC: '1',
        MAKEFLAGS: '--silent',
        npm_config_nodedir: nodedir,
      },
    );
    const folder = join(root, `prebuilds/linux-${arch}`);
    mkdirSync(folder, { recursive: true });
    const name = 'fisher_sketch.node';
    run([`${tools}strip`, '-o', join(folder, name), join(copy, 'build/Release', name)]);
  } finally {
    rmSync(copy, { recursive: true });
  }
}

function crossCompileArm64() {
  ensureSystemPackages(needs.cross);
  // The same release as this system's, so that both binaries hold the same libraries.
  const release = /^VERSION_CODENAME=(\w+)/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1];
  const usr = join(
    unpackArm64(release ?? 'stable', ['libopenblas-pthread-dev', 'liblapacke-dev']),
    'usr',
  );
  const libraries = `${usr}/lib/aarch64-linux-gnu`;
  prebuild('arm64', 'aarch64-linux-gnu-', {
    CXXFLAGS: `-Wno-psabi -I${usr}/include/aarch64-linux-gnu/openblas-pthread -I${usr}/include`,
    LDFLAGS: `-L${libraries}/openblas-pthread -L${libraries}`,
  });
}

function prebuildAll() {
  ensureSystemPackages([...needs.build, ...needs.release]);
  rmSync(join(root, 'prebuilds'), { recursive: true, force: true });
  prebuild(process.arch, '');
  if (process.arch !== 'arm64') crossCompileArm64();
  writeFileSync(join(root, 'prebuilds/NOTICES.txt'), notices());
}

run(['node', 'scripts/setup.js']);
if (statSync(join(root, wasmFile)).size === 0) {
  console.error(
    'A tarball must have the WebAssembly backend. See docs/install.md for its toolchain.',
  );
  process.exit(1);
}
if (process.platform === 'linux') {
  whenStale(
    {
      inputs: [...sources, 'scripts/prepack.js'],
      output: 'prebuilds/NOTICES.txt',
      stamp: '.cache/prebuilds.stamp',
    },
    prebuildAll,
  );
} else {
  console.error('Only Linux has prebuilt binaries. This tarball will build from source.');
}
