import type { Kernel } from './kernel.js';
import type { Rates } from './rates.js';

export const engineNames = ['native', 'wasm', 'js'] as const;

/** A backend that runs kernels. Later releases may add names, and a stored report may hold one. */
export type EngineName = (typeof engineNames)[number];

/** What is running the kernels. */
export interface BackendInfo {
  name: EngineName;
  /** The BLAS library and the kernels it chose; null except on the native backend. */
  blas: string | null;
  /** The vector instructions of our own kernels; null except on the native backend. */
  instructionSet: 'baseline' | 'avx2' | 'avx512' | null;
  threads: number;
}

/** The width of the integers in which an approximate Gram matrix is summed. */
export type GramBits = 8 | 16;

/** What an engine can do, and how fast. The planner asks for this, and never for the name. */
export interface EngineInfo extends BackendInfo {
  /** The widths at which a Gram matrix is quicker than at the next wider one, widest first. */
  quickGramBits: readonly GramBits[];
  /** Whether a sweep is quicker in 32-bit floats than in doubles. */
  hasFloatSweep: boolean;
  /** Whether a rough AᵀA, and the exact Gram matrices of bytes, are summed in 16-bit integers. */
  hasIntegerGrams?: boolean;
  rates: Rates;
}

/** What a running kernel knows of the call that it serves. */
export interface Supervisor {
  /** Word 0 asks the kernel to stop; in word 1 it leaves its progress, in millionths. */
  readonly control: Int32Array;
  /** Throws if the call was aborted. Returns a promise when the event loop is due a turn. */
  breathe(): Promise<void> | undefined;
}

/** The interface that the addon, WebAssembly and pure JavaScript all implement. */
export interface Engine {
  readonly name: EngineName;
  /** Whether the calling thread is free while a kernel's promise is pending. */
  readonly leavesThreadFree: boolean;
  info(): EngineInfo;
  /** A cheap call is done at once, and returns no promise. */
  run<Arguments>(
    kernel: Kernel<Arguments>,
    input: Arguments,
    supervisor: Supervisor,
  ): number | Promise<number>;
  runSync<Arguments>(kernel: Kernel<Arguments>, input: Arguments): number;
}
