import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { freeAddressSpace } from './address-space.js';
import { installation, unbundleRemedy } from './installation.js';
import { libcInUse } from './libc.js';
import { Unavailable } from './platform.js';

// OpenBLAS's buffer of 128 MiB, a stack, and the arena that malloc gives each thread.
const bytesPerBlasThread = 200 * 2 ** 20;
const libraryBytes = 80 * 2 ** 20;

const remedies = {
  compile:
    'To get it, install a C++20 compiler, OpenBLAS and LAPACKE (on Debian: apt-get install g++ make ' +
    'libopenblas-dev liblapacke-dev; on Alpine: apk add g++ make python3 openblas-dev lapack-dev; on ' +
    'macOS: brew install openblas), then run: npm rebuild fisher-sketch',
  copy: 'To get it, deploy the whole folder node_modules/fisher-sketch, as installed on a system like this one.',
  raiseLimit: 'To get it, raise the limits of ulimit -v and ulimit -d.',
  leaveWindows: 'To get it, run Node.js under WSL.',
};

function open(binary: string): unknown {
  const module = { exports: {} };
  try {
    process.dlopen(module, binary);
  } catch (error) {
    throw new Unavailable((error as Error).message.split('\n')[0], remedies.compile);
  }
  return module.exports;
}

/** The binary that was built in this package, or else the prebuilt one. */
function findBinary(): string {
  const otherBuild = process.env.FISHER_SKETCH_PREBUILD;
  if (otherBuild) return join(otherBuild, 'build', 'Release', 'fisher_sketch.node');
  if (process.platform === 'win32')
    throw new Unavailable('there is none for Windows', remedies.leaveWindows);
  const found = installation();
  if (!found) throw new Unavailable('the package was bundled without it', unbundleRemedy);
  if (existsSync(found.built)) return found.built;
  // A binary for another C library may load and then crash.
  const libc = process.platform === 'linux' ? libcInUse() : undefined;
  if (libc && existsSync(found.prebuilt[libc])) return found.prebuilt[libc];
  if (existsSync(join(found.root, 'binding.gyp')))
    throw new Unavailable('there is no binary for this system', remedies.compile);
  throw new Unavailable(
    'this partial copy of the package has no binary for this system',
    remedies.copy,
  );
}

/**
 * As it loads, OpenBLAS starts a thread for each further core, and each retries for ever if it
 * cannot map its buffer. Only the environment can prevent that, and only the main thread's is real.
 */
function openWithin(room: number, binary: string): unknown {
  const threads = isMainThread ? 1 : cpus().length;
  if (room < libraryBytes + threads * bytesPerBlasThread)
    throw new Unavailable(
      'ulimit leaves too little address space for OpenBLAS',
      remedies.raiseLimit,
    );
  const before = process.env.OPENBLAS_NUM_THREADS;
  process.env.OPENBLAS_NUM_THREADS = '1';
  try {
    return open(binary);
  } finally {
    if (before === undefined) delete process.env.OPENBLAS_NUM_THREADS;
    else process.env.OPENBLAS_NUM_THREADS = before;
  }
}

let addon: unknown;

export function findAddon(): unknown {
  if (addon) return addon;
  const [binary, room] = [findBinary(), freeAddressSpace()];
  return (addon = room === Infinity ? open(binary) : openWithin(room, binary));
}
