import { platform } from '#platform';
import { FisherSketchError, messageOf } from '../core/errors.js';
import {
  type Check,
  oneOf,
  positiveInteger,
  positiveNumber,
  readOptions,
} from '../core/options.js';
import { type BackendInfo, type Engine, type EngineName, engineNames } from './engine.js';
import { jsEngine } from './js-engine.js';
import { setMemoryLimit } from './memory.js';
import { type Addon, loadAddon, nativeEngine } from './native-engine.js';

/** `'auto'` is the addon where it loads, and JavaScript otherwise. */
export type BackendName = 'auto' | EngineName;
export const backendName = oneOf('auto', ...engineNames);

const remedy =
  'To get it, install a C++20 compiler, OpenBLAS and LAPACKE (on Debian: apt-get install g++ make ' +
  'libopenblas-dev liblapacke-dev; on macOS: brew install openblas), then run: npm rebuild fisher-sketch';

let native: { addon: Addon; engine: Engine } | { problem: string } | undefined;
let warned = false;

function fromEnvironment<T>(name: string, accept: Check<T>): T | undefined {
  const value = platform.setting(name)?.trim();
  return value ? accept(/^\d+$/.test(value) ? Number(value) : value, name) : undefined;
}

function openNative(): NonNullable<typeof native> {
  if (native) return native;
  const threads = fromEnvironment('FISHER_SKETCH_THREADS', positiveInteger);
  const isa = fromEnvironment('FISHER_SKETCH_ISA', oneOf('baseline', 'avx2', 'avx512'));
  try {
    const addon = loadAddon();
    if (addon.claimSetUp()) {
      if (threads !== undefined) addon.setThreads(threads);
      if (isa !== undefined) addon.limitIsa(isa);
    }
    native = { addon, engine: nativeEngine(addon) };
  } catch (error) {
    native = { problem: `The native addon did not load (${messageOf(error).split('\n')[0]}).` };
  }
  return native;
}

export function chooseEngine(requested: BackendName = 'auto'): Engine {
  const name =
    requested === 'auto' ? fromEnvironment('FISHER_SKETCH_BACKEND', backendName) : requested;
  if (name === 'js') return jsEngine;
  const loaded = openNative();
  if ('engine' in loaded) return loaded.engine;
  if (name === 'native')
    throw new FisherSketchError('NATIVE_UNAVAILABLE', `${loaded.problem} ${remedy}`);
  if (!warned) {
    warned = true;
    platform.warn(`fisher-sketch is using its much slower JavaScript backend. ${loaded.problem}`, {
      code: 'FISHER_SKETCH_NATIVE_UNAVAILABLE',
      detail: `${remedy}\nTo keep the JavaScript backend without this warning, set FISHER_SKETCH_BACKEND=js`,
    });
  }
  return jsEngine;
}

/** Describes the backend that calls use by default. */
export function backendInfo(): BackendInfo {
  const { name, blas, instructionSet, threads } = chooseEngine().info();
  return { name, blas, instructionSet, threads };
}

/** The limits that {@link configure} sets. One that is left out stays as it is. */
export interface Settings {
  /** Threads that compute at once, in the whole process. Default: the usable CPUs. At most 64 are used. */
  threads?: number;
  /** Bytes that one call may need beyond its input. Default: what the machine or cgroup has free. */
  memoryLimit?: number;
}

/** Sets the limits for the calls that follow. */
export function configure(settings: Settings): void {
  const { threads, memoryLimit } = readOptions(settings, {
    threads: positiveInteger,
    memoryLimit: (value, name) => (value === Infinity ? Infinity : positiveNumber(value, name)),
  });
  if (threads !== undefined) {
    const loaded = openNative();
    if ('addon' in loaded) loaded.addon.setThreads(threads);
  }
  if (memoryLimit !== undefined) setMemoryLimit(memoryLimit);
}
