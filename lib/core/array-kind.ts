// `instanceof` fails for an array from another realm, such as a test runner's sandbox.
import type { DenseValues, FloatArray, IndexArray } from './matrix.js';

const typedArrayPrototype = Object.getPrototypeOf(Int8Array.prototype) as object;

/** Such as 'Float32Array'; undefined for anything that is not a typed array. */
export function arrayKindOf(value: unknown): string | undefined {
  return Reflect.get(typedArrayPrototype, Symbol.toStringTag, value) as string | undefined;
}

export function isFloatArray(value: unknown): value is FloatArray {
  const kind = arrayKindOf(value);
  return kind === 'Float64Array' || kind === 'Float32Array';
}

export function isDenseValues(value: unknown): value is DenseValues {
  return isFloatArray(value) || fitsSingles(value);
}

export function isIndexArray(value: unknown): value is IndexArray {
  const kind = arrayKindOf(value);
  return kind === 'Int32Array' || kind === 'Uint32Array';
}

export function isBytes(value: unknown): value is Uint8Array {
  return arrayKindOf(value) === 'Uint8Array';
}

/** A typed array whose values a 32-bit float holds exactly. */
export function fitsSingles(value: unknown): boolean {
  return /^(Float32|U?Int(8|8Clamped|16))Array$/i.test(arrayKindOf(value) ?? '');
}

export function isArrayBuffer(value: unknown): value is ArrayBuffer | SharedArrayBuffer {
  return /^\[object (Shared)?ArrayBuffer\]$/.test(Object.prototype.toString.call(value));
}
