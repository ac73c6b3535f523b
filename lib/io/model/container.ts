// The safetensors layout, with a format version and a checksum. See docs/model-format.md.
import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { requireMemory } from '../../backend/memory.js';
import { describe, FisherSketchError } from '../../core/errors.js';
import { allocate } from '../../core/matrix.js';
import { isObject } from '../../core/options.js';
import type { Steps } from '../../core/steps.js';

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

const formatVersion = 1;
// Python's safetensors refuses longer headers.
const maxHeaderBytes = 100_000_000;
const opening = '{"__metadata__":{"checksum":"';
const checksumStart = 8 + opening.length;
const blankChecksum = '0'.repeat(64);
const pieceBytes = 2 ** 20;

/** Why bytes are not a model. The caller adds the file's name. */
export class ModelFault extends Error {}

export function damaged(detail: string): ModelFault {
  return new ModelFault(`is damaged: ${detail}. Restore it from a copy, or train it again.`);
}

function* piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += pieceBytes)
    yield new Uint8Array(buffer, byteOffset + at, Math.min(pieceBytes, byteLength - at));
}

function* checksumOf(pieces: Iterable<Uint8Array>): Steps<string> {
  const hash = createHash('sha256');
  for (const piece of pieces) {
    hash.update(piece);
    yield;
  }
  return hash.digest('hex');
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
    version: `${formatVersion}`,
  };
  const header: Record<string, unknown> = { __metadata__: { ...identity, ...metadata } };
  let end = 0;
  for (const [name, tensor] of ordered) {
    const offsets = [end, (end += tensor.data.byteLength)];
    header[name] = { dtype: dtypeOf(tensor), shape: tensor.shape, data_offsets: offsets };
  }
  const json = JSON.stringify(header);
  const length = 8 * Math.ceil(Buffer.byteLength(json) / 8);
  if (length > maxHeaderBytes) {
    throw new FisherSketchError(
      'TOO_LARGE',
      `The model's names take ${length} bytes, and the limit is ${maxHeaderBytes}. Train it without featureNames.`,
    );
  }
  const head = Buffer.alloc(8 + length, ' ');
  head.writeBigUInt64LE(BigInt(length));
  head.write(json, 8);
  const pieces = [head, ...ordered.map(([, { data }]) => data)].flatMap((v) => [...piecesOf(v)]);
  head.write(yield* checksumOf(pieces), checksumStart);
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
function requireOpening(start: Buffer): void {
  if (opening.startsWith(start.toString('latin1', 8, checksumStart))) return;
  throw new ModelFault('is not a fisher-sketch model. Pass what saveModel or train wrote.');
}

/** A file's bytes, for `unpack`. Another kind of file is refused before it is read. */
export async function readContainerFile(path: string, signal?: AbortSignal): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const stats = await file.stat();
    if (!stats.isFile()) return await file.readFile({ signal });
    const start = await file.read(Buffer.alloc(64), 0, 64, 0);
    requireOpening(start.buffer.subarray(0, start.bytesRead));
    requireMemory(2 * stats.size, `Loading ${path}`, 'Free some memory');
    const bytes = allocate(Uint8Array, stats.size);
    for (let at = 0; at < bytes.length;) {
      signal?.throwIfAborted();
      const { bytesRead } = await file.read(bytes, at, Math.min(2 ** 26, bytes.length - at), at);
      if (bytesRead === 0) throw damaged('it is cut off');
      at += bytesRead;
    }
    return bytes;
  } finally {
    await file.close();
  }
}

/** Checks the bytes, and copies the tensors out of them. */
export function* unpack(bytes: Uint8Array): Steps<Container> {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  requireOpening(file);
  const length = file.length < 8 ? Infinity : Number(file.readBigUInt64LE());
  if (length > Math.min(maxHeaderBytes, file.length - 8)) throw damaged('it is cut off');
  const { __metadata__, ...entries } = parseJson(file.toString('utf8', 8, 8 + length), 'header');
  if (!isObject(__metadata__) || Object.values(__metadata__).some((v) => typeof v !== 'string'))
    throw damaged('its metadata is malformed');
  const metadata = __metadata__ as Container['metadata'];
  if (Number(metadata.version) > formatVersion) {
    throw new ModelFault(
      `has format version ${Number(metadata.version)}, and this release reads up to ${formatVersion}. Upgrade fisher-sketch.`,
    );
  }
  const checksum = yield* checksumOf([
    file.subarray(0, checksumStart),
    Buffer.from(blankChecksum),
    ...piecesOf(file.subarray(checksumStart + blankChecksum.length)),
  ]);
  if (checksum !== metadata.checksum)
    throw damaged('its checksum does not match, so it was changed or cut off');
  if (metadata.version !== `${formatVersion}`) throw damaged('its version is malformed');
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
