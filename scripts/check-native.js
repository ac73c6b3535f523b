// Checks of the C++ that need builds of their own. Usage: node scripts/check-native.js [check...]
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { root, run } from './setup/shell.js';
import { ensureSystemPackages, needs } from './setup/system-packages.js';

const sources = execFileSync('node', ['scripts/native-sources.js'], { cwd: root, encoding: 'utf8' })
  .trim()
  .split('\n');
const compile = ['-std=gnu++20', '-Inative', '-pthread', '-Wall', '-ffp-contract=fast'];

/** @type {(name: string) => string} */
const runtimeLibrary = (name) =>
  execFileSync('c++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();

/** @type {Record<string, () => void>} */
const checks = {
  /** The pool under ThreadSanitizer, which needs addresses that are not randomised. */
  pool() {
    const runtime = sources.filter((file) => file.startsWith('native/runtime/'));
    run([
      'c++',
      ...compile,
      '-O1',
      '-g',
      '-fsanitize=thread',
      'test/native/pool.cpp',
      ...runtime,
      '-o',
      '.cache/pool',
    ]);
    run(['setarch', '-R', '.cache/pool'], { TSAN_OPTIONS: 'halt_on_error=1' });
  },

  /** The kernels, cross-compiled and run under emulation. */
  arm64() {
    ensureSystemPackages(needs.cross);
    const portable = sources.filter((file) => /^native\/(runtime|kernels)\//.test(file));
    // Those that call BLAS compile against this system's headers, and the linker drops them.
    const blas = ['-idirafter', '/usr/include', '-idirafter', '/usr/include/x86_64-linux-gnu'];
    const drop = ['-ffunction-sections', '-Wl,--gc-sections'];
    run([
      'aarch64-linux-gnu-g++',
      ...compile,
      ...blas,
      ...drop,
      '-O1',
      '-static',
      'test/native/kernels.cpp',
      ...portable,
      '-o',
      '.cache/arm64',
    ]);
    run(['qemu-aarch64', '.cache/arm64']);
  },

  /** The addon's tests under AddressSanitizer and UBSan. */
  addon() {
    const cmakeJs = [
      'node',
      'node_modules/cmake-js/bin/cmake-js',
      '--log-level',
      'warn',
      '--out',
      '.cache/sanitized/build',
    ];
    run([
      ...cmakeJs,
      'build',
      '--CDFISHER_SANITIZE=address,undefined',
      '--parallel',
      String(availableParallelism()),
    ]);
    const env = {
      // The library looks for the binary below this folder.
      FISHER_SKETCH_PREBUILD: join(root, '.cache/sanitized'),
      LD_PRELOAD: `${runtimeLibrary('libasan.so')} ${runtimeLibrary('libstdc++.so')}`,
      // Node.js itself frees little at exit.
      ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1',
    };
    const native = '^(?!.*\\b(js|wasm)\\b).*(avx|baseline|raw binding|native backend|in mid-fit)';
    run(
      [
        'node',
        'node_modules/vitest/vitest.mjs',
        'run',
        '--mode=all',
        'test/backend',
        'test/process/safety',
        '-t',
        native,
      ],
      env,
    );
  },
};

mkdirSync(join(root, '.cache'), { recursive: true });
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks))
  checks[name]();
