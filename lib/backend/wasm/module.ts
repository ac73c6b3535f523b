// The compiled native/wasm/exports.cpp, and the memory that kernels borrow from it.
import { wasmHex } from '#wasm-binary';
import { tooLarge } from '../../core/errors.js';

/** A place in the module's memory, in bytes. */
export type Address = number;

/** Matrices are row-major doubles with no gaps between rows, unless a stride is given. */
export interface Routines {
  memory: { buffer: ArrayBuffer };
  /** Counts in cache lines. Returns 0 if there is no room. */
  allocate(lines: number): Address;
  release(memory: Address): void;
  /**
   * out = or += (x − shift)·weight. `state` has four rows: the shifts, the weights, and running
   * sums of x − shift and of its squares.
   */
  scanTile(
    x: Address,
    rows: number,
    cols: number,
    state: Address,
    out: Address,
    outStride: number,
    accumulate: boolean,
  ): void;
  /** Rounds rows of 2·depth doubles to pairs of 16-bit integers. A step is a row's unit. */
  roundRows(x: Address, rows: number, depth: number, pairs: Address, steps: Address): void;
  /** These two interleave rows, a strip at a time, as `multiplyBlock` reads them. */
  packPairRows(pairs: Address, rows: number, depth: number, packed: Address): void;
  packDoubleRows(x: Address, rows: number, depth: number, packed: Address): void;
  /** out = ABᵀ, in doubles if the steps are 0. If A is B, only the lower triangle is sure. */
  multiplyBlock(
    a: Address,
    b: Address,
    rows: number,
    cols: number,
    depth: number,
    out: Address,
    stepsA: Address,
    stepsB: Address,
  ): void;
  /** T += Pᵀ(x − mean) */
  projectTile(
    x: Address,
    rows: number,
    cols: number,
    mean: Address,
    p: Address,
    sides: number,
    t: Address,
  ): void;
  /** Y += (x − mean)Tᵀ */
  expandTile(
    x: Address,
    rows: number,
    cols: number,
    mean: Address,
    t: Address,
    sides: number,
    y: Address,
  ): void;
  /** Takes the members of `ShapeBlock` in native/kernels/vector/table.h, on floats. */
  fireShapeBlock(...members: number[]): void;
}

// TypeScript declares it only among the types of a page.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Routines };
};

const doublesPerLine = 8;
// About a third of a millisecond.
const workBetweenPauses = 2 ** 20;

/** Throws where WebAssembly or its vector instructions are missing or forbidden. */
export function instantiate(): Routines {
  if (wasmHex === '') throw new Error('this copy was built without its toolchain');
  const bytes = new Uint8Array(wasmHex.length / 2);
  for (let k = 0; k < bytes.length; k++) bytes[k] = parseInt(wasmHex.slice(2 * k, 2 * k + 2), 16);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
}

/** Doubles in the module's memory. They start with any values. */
export class Region {
  readonly address: Address;
  readonly #memory: Routines['memory'];
  readonly #length: number;
  #values: Float64Array = new Float64Array(0);

  constructor(memory: Routines['memory'], address: Address, length: number) {
    this.address = address;
    this.#memory = memory;
    this.#length = length;
  }

  /** Read it again after a pause or an allocation: memory that grows leaves its views empty. */
  get values(): Float64Array {
    if (this.#values.length === 0)
      this.#values = new Float64Array(this.#memory.buffer, this.address, this.#length);
    return this.#values;
  }

  at(index: number): Address {
    return this.address + Float64Array.BYTES_PER_ELEMENT * index;
  }
}

/** What one running kernel holds of the module. Kernels of other calls run in its pauses. */
export class Workspace {
  readonly routines: Routines;
  readonly #held: Address[] = [];
  #sincePause = 0;

  constructor(routines: Routines) {
    this.routines = routines;
  }

  doubles(length: number): Region {
    const lines = Math.floor(length / doublesPerLine) + 1;
    // WebAssembly takes and gives numbers of 32 bits, which JavaScript reads with a sign.
    const address = lines < 2 ** 31 ? this.routines.allocate(lines) >>> 0 : 0;
    if (address === 0) {
      throw tooLarge("WebAssembly's memory is full. Use less data, or fewer calls at a time.");
    }
    this.#held.push(address);
    return new Region(this.routines.memory, address, length);
  }

  /** Counts `work` more multiply-adds. */
  isDuePause(work: number): boolean {
    this.#sincePause += work;
    if (this.#sincePause < workBetweenPauses) return false;
    this.#sincePause = 0;
    return true;
  }

  release(): void {
    for (const address of this.#held.splice(0)) this.routines.release(address);
  }
}
