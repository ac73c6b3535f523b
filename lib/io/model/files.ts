import { isAnyArrayBuffer, isUint8Array } from 'node:util/types';
import { type CallOptions, callChecks } from '../../backend/backend.js';
import { argumentError, describe, FisherSketchError } from '../../core/errors.js';
import { allocate } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import { finish, type Steps } from '../../core/steps.js';
import { writeAtomically } from '../atomic-write.js';
import { explainSystemError, filePath } from '../file-errors.js';
import { withoutAddon } from '../io-call.js';
import { type Codec, StoredModel, tensorsOf } from './codec.js';
import { damaged, ModelFault, pack, parseJson, readContainerFile, unpack } from './container.js';
import { detectorCodec } from './detector-codec.js';
import type { Model } from './kinds.js';
import { multiLabelCodec } from './multilabel-codec.js';
import { rfdaCodec } from './rfda-codec.js';
import { selectionCodec } from './selection-codec.js';
import { svmCodec } from './svm-codec.js';

const known: readonly Codec<Model>[] = [
  rfdaCodec,
  svmCodec,
  selectionCodec,
  multiLabelCodec,
  detectorCodec,
];

/** How each model's training file was read. It is saved and loaded with the model. */
export const readingOf = new WeakMap<Model, object>();

/** A digest of the batch job that made each model, by which a second run knows to skip it. */
export const originOf = new WeakMap<Model, string>();

function encode(model: Model): Steps<Uint8Array[]> {
  const codec = known.find((candidate) => candidate.owns(model));
  if (!codec)
    throw argumentError('model', 'a trained model', model, 'Await the call that fits it.');
  const parts = codec.encode(model);
  const reading = readingOf.get(model);
  const metadata = {
    kind: codec.kind,
    model: JSON.stringify(parts.fields),
    reading: reading && JSON.stringify(reading),
    origin: originOf.get(model),
  };
  return pack({ metadata, tensors: tensorsOf(parts.tensors) });
}

function asBadModel(error: unknown, name: string): unknown {
  const failedCheck = error instanceof FisherSketchError && error.code === 'INVALID_ARGUMENT';
  const fault = failedCheck ? damaged(error.message.split(/\.(?: |$)/)[0]) : error;
  if (!(fault instanceof ModelFault)) return explainSystemError(error, 'read', name, 'BAD_MODEL');
  return new FisherSketchError('BAD_MODEL', `${name} ${fault.message}`);
}

function* decode(bytes: Uint8Array, name: string): Steps<Model> {
  try {
    const { metadata, tensors } = yield* unpack(bytes);
    const codec = known.find(({ kind }) => kind === metadata.kind);
    if (!codec) {
      const kind = describe(metadata.kind);
      throw new ModelFault(`is of the kind ${kind}, which is unknown here. Upgrade fisher-sketch.`);
    }
    const model = codec.decode(new StoredModel(parseJson(metadata.model, 'description'), tensors));
    if (metadata.reading) readingOf.set(model, parseJson(metadata.reading, 'record of reading'));
    if (metadata.origin) originOf.set(model, metadata.origin);
    return model;
  } catch (error) {
    throw asBadModel(error, name);
  }
}

/** The bytes of a model's file, for a database or a queue. */
export function serializeModel(model: Model): Uint8Array {
  const pieces = finish(encode(model));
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

/** The model that `serializeModel` or `saveModel` stored. It shares no memory with `bytes`. */
export function deserializeModel(bytes: Uint8Array | ArrayBuffer): Model {
  const view: unknown = isAnyArrayBuffer(bytes) ? new Uint8Array(bytes) : bytes;
  if (!isUint8Array(view)) throw argumentError('bytes', 'a Uint8Array', bytes);
  return finish(decode(view, 'The serialized model'));
}

/** Writes a model to a file. If that fails or is stopped, the file that was there stays whole. */
export async function saveModel(model: Model, path: string, options?: CallOptions): Promise<void> {
  const pieces = encode(model);
  filePath(path, 'path');
  await withoutAddon(readOptions(options, callChecks), async (backend) => {
    backend.progress.enter('saving', 1);
    await writeAtomically(path, await backend.perform(pieces), backend.signal);
  });
}

/** Reads a model of any kind. It predicts the same bits as the one that was saved. */
export async function loadModel(path: string, options?: CallOptions): Promise<Model> {
  filePath(path, 'path');
  return withoutAddon(readOptions(options, callChecks), async (backend) => {
    backend.progress.enter('loading', 1);
    const bytes = await readContainerFile(path, backend.signal).catch((error: unknown) => {
      backend.signal?.throwIfAborted();
      throw asBadModel(error, path);
    });
    return backend.perform(decode(bytes, path));
  });
}
