// A message copies the whole buffer behind each array in it. So large arrays are lent, or moved.
import { loadAddon } from '../backend/native-engine.js';
import { isObject } from '../core/options.js';

const kinds = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  BigInt64Array,
  BigUint64Array,
};
type Kind = keyof typeof kinds;
type TypedArray = InstanceType<(typeof kinds)[Kind]>;

/** Stands for an array in a message. */
interface LoanNote {
  loan: number;
  kind: Kind;
}

// Copying less than this is quicker.
const leastBytes = 8192;

/** A copy of nested objects, with `replace`'s result for each part that has one. Lists are left whole. */
function mapParts<Value>(value: Value, replace: (part: object) => unknown): Value {
  if (!isObject(value) || Array.isArray(value)) return value;
  const replaced = replace(value);
  if (replaced) return replaced as Value;
  const copy: Record<string, unknown> = {};
  for (const key in value) if (value[key] !== undefined) copy[key] = mapParts(value[key], replace);
  return copy as Value;
}

/** The arrays that one job has lent. Holding them here keeps them from being collected. */
export class Loans {
  readonly #lent = new Map<number, TypedArray>();

  /** The value as it should be posted. */
  lend<Value>(value: Value): Value {
    return mapParts(value, (part) =>
      ArrayBuffer.isView(part) ? this.#lendArray(part as TypedArray) : undefined,
    );
  }

  end(): void {
    for (const loan of this.#lent.keys()) loadAddon().endLoan(loan);
    this.#lent.clear();
  }

  #lendArray(array: TypedArray): TypedArray | LoanNote {
    const kind = array[Symbol.toStringTag];
    const { buffer, byteLength } = array;
    if (Object.prototype.toString.call(buffer) === '[object SharedArrayBuffer]') return array;
    // A resizable buffer could shrink under the lane, and a Buffer's own `slice` makes no copy.
    if (byteLength < leastBytes || (buffer as { resizable?: boolean }).resizable)
      return byteLength === buffer.byteLength ? array : Float64Array.prototype.slice.call(array);
    const loan = loadAddon().lend(array);
    this.#lent.set(loan, array);
    return { loan, kind };
  }
}

/** The lane's side of `Loans`. */
export class Borrowings {
  readonly #buffers: ArrayBuffer[] = [];

  borrow<Value>(value: Value): Value {
    return mapParts(value, (part) => {
      if (ArrayBuffer.isView(part)) return part;
      if (!('loan' in part)) return undefined;
      const { loan, kind } = part as LoanNote;
      const buffer = loadAddon().borrow(loan);
      this.#buffers.push(buffer);
      return new kinds[kind](buffer);
    });
  }

  /** The large buffers in a result that are the lane's own, and so can be moved. */
  movableIn(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
    if (ArrayBuffer.isView(value)) {
      const { buffer } = value;
      const isOwn = buffer instanceof ArrayBuffer && !this.#buffers.includes(buffer);
      if (isOwn && buffer.byteLength >= leastBytes) found.add(buffer);
    } else if (Array.isArray(value)) {
      if (isObject(value[0])) for (const item of value) this.movableIn(item, found);
    } else if (isObject(value)) {
      for (const key in value) this.movableIn(value[key], found);
    }
    return found;
  }

  giveBack(): void {
    for (const buffer of this.#buffers.splice(0)) loadAddon().giveBack(buffer);
  }
}
