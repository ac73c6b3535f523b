// Compiles native/wasm/ to WebAssembly.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run, succeeds } from './setup/shell.js';
import { whenStale } from './setup/stamps.js';
import { needs } from './setup/system-packages.js';

export const wasmFile = '.cache/kernels.wasm';
const stamp = '.cache/wasm.stamp';

/** Writes `wasmFile`, which is empty where the toolchain is missing. */
export function buildWasm() {
  if (!needs.wasm.every(({ probe }) => succeeds(probe))) {
    console.error('There is no WebAssembly toolchain here, so this build lacks that backend.');
    mkdirSync(join(root, '.cache'), { recursive: true });
    rmSync(join(root, stamp), { force: true });
    writeFileSync(join(root, wasmFile), '');
    return;
  }
  whenStale({ inputs: ['native', 'scripts/build-wasm.js'], output: wasmFile, stamp }, () => {
    run([
      'clang++-19',
      ...['--target=wasm32-wasi', '-msimd128', '-mbulk-memory', '-mnontrapping-fptoint'],
      ...['-std=gnu++20', '-O3', '-fno-math-errno', '-fvisibility=hidden', '-Inative'],
      // The loops that gain by unrolling ask for it. Unrolling the rest adds a fifth to the size.
      '-fno-unroll-loops',
      // A library that makes no system call, and so imports nothing.
      ...['-nostartfiles', '-nostdlib++', '-Wl,--no-entry,--export-dynamic,--strip-all'],
      'native/wasm/exports.cpp',
      ...['-o', wasmFile],
    ]);
  });
}
