// For each prebuilt binary, a command that starts Node.js on that binary's C library.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { oldSystem } from '../../scripts/prebuild/targets.js';
import { unpackArm64 } from '../../scripts/setup/debian-arm64.js';
import { ensureSystemPackages, needs } from '../../scripts/setup/system-packages.js';
import { succeed } from './support.js';

/** This Node.js on glibc 2.28, with conda-forge's libstdc++. */
function onOldGlibc() {
  const { folder, sysroot } = oldSystem('x64');
  const libraries = [`${sysroot}/lib64`, `${folder}/lib`].join(':');
  return [`${sysroot}/lib64/ld-linux-x86-64.so.2`, '--library-path', libraries, process.execPath];
}

async function onMusl(scratch: string) {
  ensureSystemPackages(needs.musl);
  mkdirSync(scratch);
  // Node.js asks for a library of this name, which is glibc's loader.
  const bridge = join(scratch, 'ld-linux-x86-64.so.2');
  await succeed(['musl-gcc', '-shared', '-fPIC', 'test/installed/glibc-on-musl.c', '-o', bridge]);
  for (const name of ['libstdc++.so.6', 'libgcc_s.so.1'])
    symlinkSync(join(oldSystem('x64').folder, 'lib', name), join(scratch, name));
  return ['/lib/ld-musl-x86_64.so.1', '--library-path', scratch, process.execPath];
}

function onArm64() {
  ensureSystemPackages(needs.cross);
  // The first release of Debian whose Node.js is new enough. None for an older glibc is to be had.
  const root = unpackArm64('trixie', ['nodejs']);
  return ['qemu-aarch64', '-L', root, `${root}/usr/bin/node`];
}

export const systems = [
  { binary: 'linux-x64/fisher-sketch.glibc.node', libc: /libc-2\.28\.so/, start: onOldGlibc },
  { binary: 'linux-x64/fisher-sketch.musl.node', libc: /musl\/libc\.so/, start: onMusl },
  {
    binary: 'linux-arm64/fisher-sketch.glibc.node',
    libc: /aarch64-linux-gnu\/libc\.so\.6/,
    start: onArm64,
  },
];
