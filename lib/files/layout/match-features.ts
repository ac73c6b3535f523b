import { describe, shapeMismatch } from '../../core/errors.js';
import { ExternalMatrix } from '../../operator/external.js';
import { arrangeColumns } from '../../predict/names/arrange.js';
import { type Listener, placeByName } from '../../predict/names/match.js';
import { badFile } from '../file-errors.js';
import type { Contents, ModelInputs, ReadJob } from '../read-job.js';
import { moveColumns } from '../rearrange.js';
import { betterNames } from './gene-names.js';

export function listenerFor(file: string, notes: string[]): Listener {
  return { notes, refusal: (problem) => badFile(file, problem) };
}

/** The fields were matched as they were read. The absent numbers among them may still have to become 0. */
function withAbsentFields(contents: Contents, { fields, absent }: ModelInputs): Contents {
  const { X, fieldColumns = [] } = contents;
  if (absent !== 'zero' || !fields) return contents;
  const present = new Set(fieldColumns.map(({ name }) => name));
  const values = new Array<number>(X.rows).fill(0);
  const zeros = [...fields]
    .filter(([name, { kind }]) => kind === 'number' && !present.has(name))
    .map(([name, { kind }]) => ({ name, kind, values }));
  return { ...contents, fieldColumns: [...fieldColumns, ...zeros] };
}

/** Puts the columns in the order of a model's features: by name, where both have names. */
export async function matchFeatures(
  contents: Contents,
  file: string,
  training: ModelInputs,
  { backend, notes }: ReadJob,
): Promise<Contents> {
  if (training.fields) return withAbsentFields(contents, training);
  const { X, featureNames } = contents;
  const { cols, featureNames: wanted } = training;
  const aliases = wanted && betterNames(contents, wanted);
  const written = aliases ?? featureNames;
  if (aliases)
    notes.push(
      `The genes were found by their other names: ${describe(featureNames?.[0])} is ${describe(aliases[0])}.`,
    );
  if (!written || !wanted || X instanceof ExternalMatrix) {
    if (wanted) notes.push("The columns have no names, and were taken in the model's order.");
    if (X.cols === cols) return contents;
    throw shapeMismatch(
      `${file} has ${X.cols} features, but the model was trained on ${cols}. Pass the same features, in the same order.`,
    );
  }
  const placing = placeByName(written, training, listenerFor(file, notes));
  if (!placing) return { ...contents, featureNames: [...wanted] };
  const { placeOf, absent } = placing;
  const moved = await backend.perform(
    absent.length > 0
      ? arrangeColumns(X, cols, placing, training.absent)
      : moveColumns(X, cols, (j) => placeOf[j]),
  );
  return {
    ...contents,
    X: moved,
    featureNames: [...wanted],
    firstGap: written.length > cols - absent.length ? undefined : (contents.firstGap ?? undefined),
  };
}
