import { endianness } from 'node:os';
import type { DenseValues, FloatArray } from '../../core/matrix.js';
import { badFile } from '../file-errors.js';
import type { NpyHeader } from './npy-header.js';

type ItemReader = (view: DataView, at: number, little: boolean) => number;

function half(view: DataView, at: number, little: boolean): number {
  const bits = view.getUint16(at, little);
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  const size = exponent < 31 ? finite : fraction === 0 ? Infinity : NaN;
  return bits >> 15 ? -size : size;
}

/** x86's long double. Other machines write IEEE's quadruple type under the same name. */
function extended(view: DataView, at: number, little: boolean): number {
  const [fraction, top] = [view.getBigUint64(at, true), view.getUint16(at + 8, true)];
  const exponent = top & 0x7fff;
  const isZero = fraction === 0n && exponent === 0;
  const isExtended = isZero ? view.getUint16(at + 14) === 0 : fraction >> 63n === 1n;
  // An infinity is refused, where NaN would pass for a gap.
  if (!little || !isExtended) return Infinity;
  if (exponent === 0x7fff && fraction !== 1n << 63n) return NaN;
  return (top >> 15 ? -1 : 1) * (Number(fraction) * 2 ** -63) * 2 ** (exponent - 16383);
}

const readers: Partial<Record<string, ItemReader>> = {
  b1: (view, at) => Number(view.getUint8(at) !== 0),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: half,
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  f16: extended,
};

export function requireNumbers({ kind }: NpyHeader, name: string): void {
  if (kind === 'S' || kind === 'U')
    throw badFile(name, 'the array holds text, not numbers. Save it with astype(float).');
}

/** The narrowest float array that holds every value of the file's type. */
export function floatArrayFor({
  kind,
  itemBytes,
}: NpyHeader): Float32ArrayConstructor | Float64ArrayConstructor {
  return itemBytes <= (kind === 'f' ? 4 : 2) ? Float32Array : Float64Array;
}

type ArrayOverBytes = new (buffer: ArrayBufferLike, offset: number, length: number) => DenseValues;

// Booleans are missing, since any byte but 0 is true.
const borrowedArrays: Partial<Record<string, ArrayOverBytes>> = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  f4: Float32Array,
  f8: Float64Array,
};

/** The array in which the kernels can read the file's bytes as they are, if there is one. */
export function storedArrayFor({
  kind,
  itemBytes,
  bigEndian,
}: Pick<NpyHeader, 'kind' | 'itemBytes' | 'bigEndian'>): ArrayOverBytes | undefined {
  const isInOrder = itemBytes === 1 || bigEndian === (endianness() === 'BE');
  return isInOrder ? borrowedArrays[`${kind}${itemBytes}`] : undefined;
}

/** Converts the numeric items in `bytes` into the start of `out`. */
export function decodeNpyNumbers(
  header: Pick<NpyHeader, 'kind' | 'itemBytes' | 'bigEndian'>,
  bytes: Uint8Array,
  out: FloatArray,
): void {
  const { kind, itemBytes, bigEndian } = header;
  const StoredKind = storedArrayFor(header);
  if (StoredKind) {
    const aligned = bytes.byteOffset % itemBytes === 0 ? bytes : new Uint8Array(bytes);
    out.set(new StoredKind(aligned.buffer, aligned.byteOffset, bytes.length / itemBytes));
    return;
  }
  const read = readers[`${kind}${itemBytes}`];
  if (!read) throw new Error(`${kind}${itemBytes} is not a type of number`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let k = 0; k * itemBytes < bytes.length; k++) out[k] = read(view, k * itemBytes, !bigEndian);
}

/** One item of a text array. */
export function decodeNpyText({ kind, bigEndian }: NpyHeader, item: Buffer): string {
  let text = kind === 'S' ? item.toString() : '';
  for (let at = 0; kind === 'U' && at < item.length; at += 4) {
    const point = bigEndian ? item.readUInt32BE(at) : item.readUInt32LE(at);
    text += String.fromCodePoint(point > 0x10ffff ? 0xfffd : point);
  }
  return text.split('\0', 1)[0];
}
