import { platform } from '#platform';
import * as is from '../core/checks.js';
import { FisherSketchError, messageOf } from '../core/errors.js';
import { onNewBuffers } from '../core/new-buffers.js';
import { type Check, readOptions } from '../core/options.js';
import { Unavailable } from '../platform/platform.js';
import { AnnouncedMemory } from './announced-memory.js';
import { type BackendInfo, type Engine, type EngineName, engineNames } from './engine.js';
import { jsEngine } from './js-engine.js';
import { setMemoryLimit } from './memory.js';
import { type Addon, loadAddon, nativeEngine } from './native-engine.js';
import { wasmEngine } from './wasm/engine.js';

/** `'auto'` is the addon where it loads, else WebAssembly where that runs, else JavaScript. */
export type BackendName = 'auto' | EngineName;
export const backendName = is.oneOf('auto', ...engineNames);

interface Failure {
  problem: string;
  remedy?: string;
}

let native: { addon: Addon; engine: Engine } | Failure | undefined;
let wasm: { engine: Engine } | Failure | undefined;
let warned = false;

function fromEnvironment<T>(name: string, accept: Check<T>): T | undefined {
  const value = platform.setting(name)?.trim();
  return value ? accept(/^\d+$/.test(value) ? Number(value) : value, name) : undefined;
}

function openNative(): NonNullable<typeof native> {
  if (native) return native;
  const threads = fromEnvironment('FISHER_SKETCH_THREADS', is.positiveInteger);
  const isa = fromEnvironment('FISHER_SKETCH_ISA', is.oneOf('baseline', 'avx2', 'avx512'));
  try {
    const addon = loadAddon();
    if (addon.claimSetUp()) {
      if (threads !== undefined) addon.setThreads(threads);
      if (isa !== undefined) addon.limitIsa(isa);
    }
    const announced = new AnnouncedMemory(addon);
    onNewBuffers((bytes) => {
      announced.count(bytes);
    });
    native = { addon, engine: nativeEngine(addon) };
  } catch (error) {
    const remedy = error instanceof Unavailable ? error.remedy : undefined;
    native = { problem: `The native addon did not load (${messageOf(error)}).`, remedy };
  }
  return native;
}

function openWasm(): NonNullable<typeof wasm> {
  try {
    return (wasm ??= { engine: wasmEngine() });
  } catch (error) {
    return (wasm = { problem: `The WebAssembly backend did not load (${messageOf(error)}).` });
  }
}

/** The best engine after the addon. It warns once, unless this is the best that can be had here. */
function fallBack({ problem, remedy }: Failure): Engine {
  const second = openWasm();
  const engine = 'engine' in second ? second.engine : jsEngine;
  if (warned || ('engine' in second && remedy === undefined)) return engine;
  warned = true;
  const message =
    'engine' in second
      ? `fisher-sketch is using its slower WebAssembly backend. ${problem}`
      : `fisher-sketch is using its much slower JavaScript backend. ${problem} ${second.problem}`;
  const detail =
    remedy === undefined
      ? "A page's Content-Security-Policy must allow 'wasm-unsafe-eval'. To do without, pass backend: 'js'."
      : `${remedy}\nTo keep this backend without the warning, set FISHER_SKETCH_BACKEND=${engine.name}`;
  platform.warn(message, { code: 'FISHER_SKETCH_NATIVE_UNAVAILABLE', detail });
  return engine;
}

export function chooseEngine(requested: BackendName = 'auto'): Engine {
  const name =
    requested === 'auto' ? fromEnvironment('FISHER_SKETCH_BACKEND', backendName) : requested;
  if (name === 'js') return jsEngine;
  const loaded = name === 'wasm' ? openWasm() : openNative();
  if ('engine' in loaded) return loaded.engine;
  if (name === 'wasm')
    throw new FisherSketchError('NATIVE_UNAVAILABLE', `${loaded.problem} Use backend: 'auto'.`);
  if (name === 'native') {
    const remedy = loaded.remedy ?? "Use backend: 'auto'.";
    throw new FisherSketchError('NATIVE_UNAVAILABLE', `${loaded.problem} ${remedy}`);
  }
  return fallBack(loaded);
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
    threads: is.positiveInteger,
    memoryLimit: (value, name) => (value === Infinity ? Infinity : is.positiveNumber(value, name)),
  });
  if (threads !== undefined) {
    const loaded = openNative();
    if ('addon' in loaded) loaded.addon.setThreads(threads);
  }
  if (memoryLimit !== undefined) setMemoryLimit(memoryLimit);
}
