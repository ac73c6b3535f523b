import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import findBinary from 'node-gyp-build';
import { freeAddressSpace } from './address-space.js';

// OpenBLAS's buffer of 128 MiB, a stack, and the arena that malloc gives each thread.
const bytesPerBlasThread = 200 * 2 ** 20;
const libraryBytes = 80 * 2 ** 20;

let addon: unknown;

const load = (): unknown => findBinary(fileURLToPath(new URL('../..', import.meta.url)));

/**
 * As it loads, OpenBLAS starts a thread for each further core, and each retries for ever if it
 * cannot map its buffer. Only the environment can prevent that, and only the main thread's is real.
 */
function loadWithin(room: number): unknown {
  const threads = isMainThread ? 1 : cpus().length;
  if (room < libraryBytes + threads * bytesPerBlasThread)
    throw new Error('ulimit leaves too little address space for OpenBLAS');
  const before = process.env.OPENBLAS_NUM_THREADS;
  process.env.OPENBLAS_NUM_THREADS = '1';
  try {
    return load();
  } finally {
    if (before === undefined) delete process.env.OPENBLAS_NUM_THREADS;
    else process.env.OPENBLAS_NUM_THREADS = before;
  }
}

/** Loads the binary that was built in this package, or else the prebuilt one. */
export function findAddon(): unknown {
  const room = freeAddressSpace();
  return (addon ??= room === Infinity ? load() : loadWithin(room));
}
