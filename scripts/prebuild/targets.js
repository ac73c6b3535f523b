// The systems that get a prebuilt binary, and the compiler for each.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unpackConda } from '../setup/conda.js';
import { unpackArm64 } from '../setup/debian-arm64.js';
import { root } from '../setup/shell.js';

/**
 * @typedef {object} Toolchain
 * @property {string[]} compiler The command that compiles and links C++.
 * @property {string} strip
 * @property {string[]} linkFlags
 * @property {{ include: string[], lib: string[] }} blas Folders with OpenBLAS's and LAPACKE's headers and archives.
 * @property {string[]} [licences] Of the runtime libraries that it links in, unless they are GCC's.
 */

/** @typedef {{ arch: string, libc: string, toolchain: () => Toolchain }} Target */

/** The oldest glibc that the binaries accept, which is also that of Node.js. */
export const oldestGlibc = '2.28';

// GCC 12 is the compiler that the kernels were tuned with. For arm64 the oldest to be had is 14.
const gccs = {
  x64: { platform: 'linux-64', triplet: 'x86_64-conda-linux-gnu', version: 12 },
  arm64: { platform: 'linux-aarch64', triplet: 'aarch64-conda-linux-gnu', version: 14 },
};

/**
 * conda-forge's GCC, with a copy of the oldest glibc as its system's root.
 * @param {keyof gccs} arch
 */
export function oldSystem(arch) {
  const { platform, triplet, version } = gccs[arch];
  const folder = unpackConda([
    `gxx_impl_${platform}=${version}`,
    `sysroot_${platform}=${oldestGlibc}`,
  ]);
  return { folder, tools: join(folder, 'bin', triplet), sysroot: join(folder, triplet, 'sysroot') };
}

/** @type {(usr: string, arch: string) => Toolchain['blas']} */
function debianBlas(usr, arch) {
  const triplet = `${arch === 'x64' ? 'x86_64' : 'aarch64'}-linux-gnu`;
  return {
    include: [`${usr}/include/${triplet}/openblas-pthread`, `${usr}/include`],
    lib: [`${usr}/lib/${triplet}/openblas-pthread`, `${usr}/lib/${triplet}`],
  };
}

/** Of this system's release, so that all binaries hold the same version. */
function arm64Blas() {
  const release = /^VERSION_CODENAME=(\w+)/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1];
  const folder = unpackArm64(release ?? 'stable', ['libopenblas-pthread-dev', 'liblapacke-dev']);
  return debianBlas(join(folder, 'usr'), 'arm64');
}

// libgcc stays shared, as in Node.js itself, so that one unwinder serves the process.
const gccLinkFlags = ['-static-libstdc++'];

/** @type {(arch: keyof gccs, blas: Toolchain['blas']) => Toolchain} */
function gccForOldGlibc(arch, blas) {
  const { folder, tools } = oldSystem(arch);
  // conda-forge's own specs would write this machine's folder into the binary's search path.
  const specs = join(folder, 'plain.specs');
  if (!existsSync(specs)) writeFileSync(specs, execFileSync(`${tools}-g++`, ['-dumpspecs']));
  const linkFlags = [...gccLinkFlags, `-specs=${specs}`];
  return { compiler: [`${tools}-g++`, '-Wno-psabi'], strip: `${tools}-strip`, linkFlags, blas };
}

/** @returns {Toolchain} */
function zigForMusl() {
  const folder = unpackConda(['zig=0.15']);
  const cache = join(root, '.cache/zig');
  const zig = [
    'env',
    `ZIG_GLOBAL_CACHE_DIR=${cache}`,
    `ZIG_LOCAL_CACHE_DIR=${cache}`,
    join(folder, 'bin/zig'),
  ];
  return {
    // Zig turns off every feature that the oldest CPU lacks, and so bars 512-bit vectors even where a function asks for them.
    compiler: [...zig, 'c++', '-target', 'x86_64-linux-musl', '-mevex512', '-g0'],
    strip: 'strip',
    linkFlags: [],
    blas: debianBlas('/usr', 'x64'),
    licences: ['libcxx', 'libcxxabi', 'libunwind'].map((name) =>
      join(folder, 'lib/zig', name, 'LICENSE.TXT'),
    ),
  };
}

/** @type {Target[]} */
export const releaseTargets = [
  { arch: 'x64', libc: 'glibc', toolchain: () => gccForOldGlibc('x64', debianBlas('/usr', 'x64')) },
  { arch: 'arm64', libc: 'glibc', toolchain: () => gccForOldGlibc('arm64', arm64Blas()) },
  { arch: 'x64', libc: 'musl', toolchain: zigForMusl },
];

/**
 * With this system's own compiler, and so for no older glibc than its own.
 * @type {Target}
 */
export const thisSystem = {
  arch: process.arch,
  libc: 'glibc',
  toolchain: () => ({
    compiler: ['c++'],
    strip: 'strip',
    linkFlags: gccLinkFlags,
    blas: debianBlas('/usr', process.arch),
  }),
};
