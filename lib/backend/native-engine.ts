import { platform } from '#platform';
import { type ErrorCode, FisherSketchError } from '../core/errors.js';
import type { BackendInfo, Engine, EngineInfo } from './engine.js';
import { measuredRates } from './rates.js';

export type InstructionSet = NonNullable<BackendInfo['instructionSet']>;

/** What native/addon.cpp exports. */
export interface Addon {
  run(name: string, input: unknown, channel: { control: Int32Array }): number | Promise<number>;
  runSync(name: string, input: unknown): number;
  kernels(): string[];
  info(): {
    blas: string;
    instructionSet: InstructionSet;
    supported: InstructionSet[];
    threads: number;
    multipliesBytes: boolean;
  };
  infoStamp(): number;
  claimSetUp(): boolean;
  setThreads(threads: number): void;
  limitIsa(name: InstructionSet): void;
  lend(array: ArrayBufferView): number;
  /** Returns how many loans are left in the process. */
  endLoan(loan: number): number;
  borrow(loan: number): ArrayBuffer;
  giveBack(borrowed: ArrayBuffer): void;
  beginTurn(channel: { control: Int32Array }): void;
  endTurn(): void;
  adjustExternalMemory(bytes: number): void;
}

/** Throws if there is no binary for this platform, or it does not load. */
export function loadAddon(): Addon {
  return platform.loadAddon() as Addon;
}

function rethrow(error: unknown): never {
  const { code, message } = error as { code?: ErrorCode; message: string };
  throw code === undefined ? error : new FisherSketchError(code, message);
}

function describe(addon: Addon): EngineInfo {
  const { blas, instructionSet, threads, multipliesBytes } = addon.info();
  return {
    name: 'native',
    blas,
    instructionSet,
    threads,
    quickGramBits: multipliesBytes ? [16, 8] : [16],
    hasFloatSweep: true,
    hasIntegerGrams: true,
    rates: measuredRates[instructionSet],
  };
}

export function nativeEngine(addon: Addon): Engine {
  let known: { stamp: number; info: EngineInfo } | undefined;
  return {
    name: 'native',
    leavesThreadFree: true,
    info() {
      const stamp = addon.infoStamp();
      if (known?.stamp !== stamp) known = { stamp, info: describe(addon) };
      return known.info;
    },
    run(kernel, input, supervisor) {
      try {
        const result = addon.run(kernel.name, input, supervisor);
        return typeof result === 'number' ? result : result.catch(rethrow);
      } catch (error) {
        rethrow(error);
      }
    },
    runSync(kernel, input) {
      try {
        return addon.runSync(kernel.name, input);
      } catch (error) {
        rethrow(error);
      }
    },
  };
}
