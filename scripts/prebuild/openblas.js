// Readies Debian's static OpenBLAS and LAPACKE for a compiler that has another C library.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../setup/shell.js';

const headers = [
  'cblas.h',
  'openblas_config.h',
  'lapack.h',
  'lapacke.h',
  'lapacke_config.h',
  'lapacke_mangling.h',
];
const archives = ['liblapacke.a', 'libopenblas.a'];

/** @type {(name: string, folders: string[]) => string} */
function find(name, folders) {
  const path = folders.map((folder) => join(folder, name)).find(existsSync);
  if (path) return realpathSync(path);
  throw new Error(`${name} is in none of ${folders.join(', ')}. Binaries are made on Debian.`);
}

/**
 * OpenBLAS has a table of kernels for each kind of CPU, through which the linker would take those for
 * floats and complex numbers too. We use only doubles, so this C++ makes the others aliases of a trap.
 * @param {string} archive
 */
function unusedKernels(archive) {
  const listing = execFileSync('nm', ['--undefined-only', '--quiet', '-A', archive], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const inTables = listing.matchAll(/:setparam_\w+\.o: +U (i?[scz]\w+_[A-Z]\w+)$/gm);
  const names = [...new Set([...inTables].map(([, name]) => name))];
  return [
    'extern "C" void unusedKernel() { __builtin_trap(); }',
    ...names.map((name) => `extern "C" void ${name}() __attribute__((alias("unusedKernel")));`),
  ].join('\n');
}

/**
 * Fills `folder`, which keeps the system's other headers and libraries out of the compiler's sight.
 * @param {string} folder
 * @param {import('./targets.js').Toolchain} toolchain
 * @returns {{ compileFlags: string[], linkFlags: string[] }}
 */
export function stageOpenBlas(folder, { compiler, blas }) {
  mkdirSync(folder);
  for (const name of headers) symlinkSync(find(name, blas.include), join(folder, name));
  for (const name of archives) symlinkSync(find(name, blas.lib), join(folder, name));
  const unused = join(folder, 'unused.cpp');
  writeFileSync(unused, unusedKernels(join(folder, 'libopenblas.a')));
  const objects = [unused, 'scripts/prebuild/openblas-support.cpp'].map((source, k) => {
    const object = join(folder, `${k}.o`);
    run([...compiler, '-O2', '-fPIC', '-fvisibility=hidden', '-c', source, '-o', object]);
    return object;
  });
  return { compileFlags: ['-isystem', folder], linkFlags: [...objects, `-L${folder}`] };
}
