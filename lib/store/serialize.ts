// Models to and from bytes.
import { isArrayBuffer, isBytes } from '../core/array-kind.js';
import { argumentError, FisherSketchError, hasCode } from '../core/errors.js';
import type { ClassLabel } from '../core/labels.js';
import { allocate } from '../core/matrix.js';
import { finish, type Steps } from '../core/steps.js';
import { TrainedModel } from '../predict/trained-model.js';
import { type Codec, StoredModel, tensorsOf } from './codec.js';
import { damaged, ModelFault, pack, parseJson, unknownName, unpack } from './container.js';
import { codecs, type Model } from './kinds.js';

const relevanceTensor = 'pedigree.relevance';

const codecOf = (wanted: unknown): Codec<Model> | undefined =>
  codecs.find(({ kind }) => kind === wanted);

/** The pieces of a model's file. What is not a model is refused at once. */
export function encodeModel(model: Model): Steps<Uint8Array[]> {
  const codec = model instanceof TrainedModel && codecOf(model.kind);
  if (!codec)
    throw argumentError('model', 'a trained model', model, 'Await the call that fits it.');
  const parts = codec.encode(model);
  const { layout, origin, relevance } = model.pedigree;
  const metadata = {
    version: String(parts.version ?? 1),
    kind: codec.kind,
    model: JSON.stringify(parts.fields),
    reading: layout && JSON.stringify(layout),
    origin,
  };
  return pack({ metadata, tensors: tensorsOf({ ...parts.tensors, [relevanceTensor]: relevance }) });
}

/** Gives a fault in the bytes its code and the file's name. Other errors pass through. */
export function asBadModel(error: unknown, name: string): unknown {
  const failedCheck = hasCode(error, 'INVALID_ARGUMENT');
  const fault = failedCheck ? damaged(error.message.split(/\.(?: |$)/)[0]) : error;
  if (!(fault instanceof ModelFault)) return error;
  return new FisherSketchError('BAD_MODEL', `${name} ${fault.message}`);
}

export function* decodeModel(bytes: Uint8Array, name: string): Steps<Model> {
  try {
    const { metadata, tensors } = yield* unpack(bytes, (kind) => codecOf(kind)?.latestVersion ?? 1);
    const codec = codecOf(metadata.kind);
    if (!codec) throw unknownName('kind of model', metadata.kind);
    const stored = new StoredModel(parseJson(metadata.model, 'description'), tensors);
    const model = codec.decode(stored);
    if (stored.has(relevanceTensor)) model.pedigree.relevance = stored.vector(relevanceTensor);
    if (metadata.reading) model.pedigree.layout = parseJson(metadata.reading, 'record of reading');
    if (metadata.origin) model.pedigree.origin = metadata.origin;
    return model;
  } catch (error) {
    throw asBadModel(error, name);
  }
}

/**
 * The bytes of a model's file, for a database or a queue.
 *
 * @example
 * await redis.set('model', Buffer.from(serializeModel(model)));
 * @throws `INVALID_ARGUMENT` if `model` is not a trained model; `TOO_LARGE` if its names pass 100 MB.
 */
export function serializeModel(model: Model): Uint8Array {
  const pieces = finish(encodeModel(model));
  const bytes = allocate(
    Uint8Array,
    pieces.reduce((sum, piece) => sum + piece.length, 0),
  );
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/**
 * The model that `serializeModel` or `saveModel` stored. It shares no memory with `bytes`.
 * `L` is as for `loadModel`.
 *
 * @example
 * const model = deserializeModel(await (await fetch('/my.model')).arrayBuffer());
 * if (model.kind === 'rfda') console.log(await model.predict(X));
 * @throws `BAD_MODEL` if the bytes are damaged, cut off, or from a newer format.
 */
export function deserializeModel<L extends ClassLabel = ClassLabel>(
  bytes: Uint8Array | ArrayBuffer,
): Model<L> {
  const view: unknown = isArrayBuffer(bytes) ? new Uint8Array(bytes) : bytes;
  if (!isBytes(view)) throw argumentError('bytes', 'a Uint8Array', bytes);
  return finish(decodeModel(view, 'The serialized model')) as Model<L>;
}
