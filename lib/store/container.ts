// The safetensors layout, with a format version and a checksum. See docs/model-format.md.
import { platform } from '#platform';
import { describe, tooLarge } from '../core/errors.js';
import { allocate } from '../core/matrix.js';
import { isObject } from '../core/options.js';
import type { Steps } from '../core/steps.js';

export const arrayKinds = { F64: Float64Array, F32: Float32Array, I32: Int32Array };
export type Dtype = keyof typeof arrayKinds;

export interface Tensor {
  shape: number[];
  data: Float64Array | Float32Array | Int32Array;
}

export interface Container {
  metadata: Partial<Record<string, string>>;
  tensors: Map<string, Tensor>;
}

// Python's safetensors refuses longer headers.
const maxHeaderBytes = 100_000_000;
const opening = '{"__metadata__":{"checksum":"';
const checksumStart = 8 + opening.length;
const blankChecksum = '0'.repeat(64);
const pieceBytes = 2 ** 20;
const space = 0x20;

const toUtf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Why bytes are not a model. The caller adds the file's name. */
export class ModelFault extends Error {}

/** For a name that a later release may have written. */
export function unknownName(what: string, name: unknown): ModelFault {
  return new ModelFault(
    `names the ${what} ${describe(name)}, which is unknown here. Upgrade fisher-sketch.`,
  );
}

export function damaged(detail: string): ModelFault {
  return new ModelFault(`is damaged: ${detail}. Restore it from a copy, or train it again.`);
}

function* piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += pieceBytes)
    yield new Uint8Array(buffer, byteOffset + at, Math.min(pieceBytes, byteLength - at));
}

function* checksumOf(pieces: Iterable<Uint8Array>): Steps<string> {
  const hash = platform.sha256();
  for (const piece of pieces) {
    hash.update(piece);
    yield;
  }
  return hash.hex();
}

function dtypeOf({ data }: Tensor): Dtype {
  return data instanceof Int32Array ? 'I32' : data instanceof Float32Array ? 'F32' : 'F64';
}

/** The file's bytes, in pieces that borrow the tensors' memory. */
export function* pack({ metadata, tensors }: Container): Steps<Uint8Array[]> {
  // Widest first, so that every tensor is aligned.
  const ordered = [...tensors].sort(
    ([, a], [, b]) => b.data.BYTES_PER_ELEMENT - a.data.BYTES_PER_ELEMENT,
  );
  const identity = {
    checksum: blankChecksum,
    format: 'fisher-sketch',
    version: '1',
  };
  const header: Record<string, unknown> = { __metadata__: { ...identity, ...metadata } };
  let end = 0;
  for (const [name, tensor] of ordered) {
    const offsets = [end, (end += tensor.data.byteLength)];
    header[name] = { dtype: dtypeOf(tensor), shape: tensor.shape, data_offsets: offsets };
  }
  const json = toUtf8(JSON.stringify(header));
  const length = 8 * Math.ceil(json.length / 8);
  if (length > maxHeaderBytes) {
    throw tooLarge(
      `The model's names take ${length} bytes, and the limit is ${maxHeaderBytes}. Train it without featureNames.`,
    );
  }
  const head = new Uint8Array(8 + length).fill(space);
  new DataView(head.buffer).setBigUint64(0, BigInt(length), true);
  head.set(json, 8);
  const pieces = [head, ...ordered.map(([, { data }]) => data)].flatMap((v) => [...piecesOf(v)]);
  head.set(toUtf8(yield* checksumOf(pieces)), checksumStart);
  return pieces;
}

export function parseJson(json: string | undefined, what: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(json ?? '');
  } catch {
    throw damaged(`its ${what} is not JSON`);
  }
  if (!isObject(value)) throw damaged(`its ${what} is not an object`);
  return value;
}

function isSizes(value: unknown): value is number[] {
  return Array.isArray(value) && value.every((size) => Number.isSafeInteger(size) && size >= 0);
}

function* copyTensor(name: string, entry: unknown, body: Uint8Array): Steps<Tensor> {
  const { dtype, shape, data_offsets: offsets } = isObject(entry) ? entry : {};
  if (typeof dtype !== 'string' || !isSizes(shape) || !isSizes(offsets) || offsets.length !== 2)
    throw damaged(`the entry of the tensor ${describe(name)} is malformed`);
  const Kind = arrayKinds[dtype as Dtype];
  const count = shape.reduce((product, size) => product * size, 1);
  if (offsets[1] > body.length || offsets[1] - offsets[0] !== count * Kind.BYTES_PER_ELEMENT)
    throw damaged(`the tensor ${describe(name)} does not fit its place`);
  const data = allocate<Tensor['data']>(Kind, count);
  let at = offsets[0];
  for (const piece of piecesOf(data)) {
    piece.set(body.subarray(at, (at += piece.length)));
    yield;
  }
  return { shape, data };
}

/** Throws unless these, the first bytes of a file, can begin a model. */
export function requireOpening(start: Uint8Array): void {
  if (opening.startsWith(String.fromCharCode(...start.subarray(8, checksumStart)))) return;
  throw new ModelFault('is not a fisher-sketch model. Pass what saveModel or train wrote.');
}

/** Checks the bytes, and copies the tensors out of them. Each kind of model has its own latest version. */
export function* unpack(
  file: Uint8Array,
  latestVersionOf: (kind: string | undefined) => number = () => 1,
): Steps<Container> {
  requireOpening(file);
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const length = file.length < 8 ? Infinity : Number(view.getBigUint64(0, true));
  if (length > Math.min(maxHeaderBytes, file.length - 8)) throw damaged('it is cut off');
  // Browsers decode no text from shared memory, so the header is copied.
  const header = new TextDecoder().decode(new Uint8Array(file.subarray(8, 8 + length)));
  const { __metadata__, ...entries } = parseJson(header, 'header');
  if (!isObject(__metadata__) || Object.values(__metadata__).some((v) => typeof v !== 'string'))
    throw damaged('its metadata is malformed');
  const metadata = __metadata__ as Container['metadata'];
  const formatVersion = latestVersionOf(metadata.kind);
  if (Number(metadata.version) > formatVersion) {
    throw new ModelFault(
      `has format version ${Number(metadata.version)}, and this release reads its kind up to ${formatVersion}. Upgrade fisher-sketch.`,
    );
  }
  const checksum = yield* checksumOf([
    file.subarray(0, checksumStart),
    toUtf8(blankChecksum),
    ...piecesOf(file.subarray(checksumStart + blankChecksum.length)),
  ]);
  if (checksum !== metadata.checksum)
    throw damaged('its checksum does not match, so it was changed or cut off');
  if (!/^[1-9]\d*$/.test(metadata.version ?? '')) throw damaged('its version is malformed');
  const tensors = new Map<string, Tensor>();
  let unclaimed = file.length - 8 - length;
  for (const [name, entry] of Object.entries(entries)) {
    // A later release may add a tensor of a new type. A model that needs it will find it missing.
    if (
      isObject(entry) &&
      typeof entry.dtype === 'string' &&
      !Object.hasOwn(arrayKinds, entry.dtype)
    )
      continue;
    const tensor = yield* copyTensor(name, entry, file.subarray(8 + length));
    if ((unclaimed -= tensor.data.byteLength) < 0) throw damaged('its tensors overlap');
    tensors.set(name, tensor);
  }
  return { metadata, tensors };
}
