import { type CallOptions, callChecks } from '../backend/backend.js';
import type { ClassLabel } from '../core/labels.js';
import { readOptions } from '../core/options.js';
import { Accumulator } from '../methods/accumulator/model.js';
import type { Model } from '../store/kinds.js';
import { asBadModel, decodeModel, encodeModel } from '../store/serialize.js';
import { writeAtomically } from './atomic-write.js';
import { readContainerFile } from './container-file.js';
import { explainSystemError, filePath } from './file-errors.js';
import { withoutAddon } from './io-call.js';

/**
 * Writes a model to a file. If that fails or is stopped, the file that was there stays whole.
 * An accumulator is saved as its earlier calls leave it.
 *
 * @example
 * await saveModel(await fitRfda(X, y), 'tumours.model');
 * @throws `INVALID_ARGUMENT` if `model` is not a trained model; `BAD_FILE` if the file cannot be written.
 */
export async function saveModel(model: Model, path: string, options?: CallOptions): Promise<void> {
  const save = (): Promise<void> => {
    const pieces = encodeModel(model);
    filePath(path, 'path');
    return withoutAddon(readOptions(options, callChecks), async (backend) => {
      backend.progress.enter('saving', 1);
      await writeAtomically(path, await backend.perform(pieces), backend.signal);
    });
  };
  await (model instanceof Accumulator ? Accumulator.inTurn([model], options, save) : save());
}

/**
 * Reads a model of any kind. It predicts the same bits as the one that was saved. `L` tells
 * TypeScript the type of the labels that it was trained on. It is taken on trust.
 *
 * @example
 * const model = await loadModel<string>('tumours.model');
 * if (model.kind === 'rfda') console.log(await model.predict(X));
 * @throws `BAD_MODEL` if the file is missing, damaged or from a newer format; `TOO_LARGE` if it
 * does not fit in memory.
 */
export async function loadModel<L extends ClassLabel = ClassLabel>(
  path: string,
  options?: CallOptions,
): Promise<Model<L>> {
  filePath(path, 'path');
  return withoutAddon(readOptions(options, callChecks), async (backend) => {
    backend.progress.enter('loading', 1);
    const bytes = await readContainerFile(path, backend.signal).catch((error: unknown) => {
      backend.signal?.throwIfAborted();
      throw explainSystemError(asBadModel(error, path), 'read', path, 'BAD_MODEL');
    });
    return (await backend.perform(decodeModel(bytes, path))) as Model<L>;
  });
}
