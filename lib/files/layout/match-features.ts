import { describe, shapeMismatch } from '../../core/errors.js';
import { listNames } from '../../core/printable.js';
import { ExternalMatrix } from '../../operator/external.js';
import { badFile } from '../file-errors.js';
import type { Contents, ModelInputs, ReadJob } from '../read-job.js';
import { moveColumns, spreadColumns } from '../rearrange.js';
import { betterNames } from './gene-names.js';
import { apartFrom, pairNames } from './pair-names.js';
import { firstRepeat } from './suspects.js';

/** The model's features that are not among `names`. It refuses more of them than the model can spare. */
export function requireMostFeatures(
  names: readonly string[],
  file: string,
  { featureNames: wanted = [], toleratesAbsent }: ModelInputs,
  notes: string[],
): string[] {
  const present = new Set(names);
  const missing = wanted.filter((name) => !present.has(name));
  const lack = `lacks ${missing.length} of the model's ${wanted.length} features`;
  if (missing.length > (toleratesAbsent ? wanted.length / 10 : 0))
    throw badFile(file, `it ${lack}: ${listNames(missing, 10)}. Add them, spelt as in training.`);
  if (missing.length > 0) notes.push(`It ${lack}, which count as gaps: ${listNames(missing)}.`);
  return missing;
}

/** Puts the columns in the order of a model's features: by name, where both have names. */
export async function matchFeatures(
  contents: Contents,
  file: string,
  training: ModelInputs,
  { backend, notes }: ReadJob,
): Promise<Contents> {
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
  const pairing = pairNames(written, wanted);
  const names = written.map((name) => pairing.partners.get(name) ?? name);
  const note = `The features were matched to the model's by name${apartFrom(pairing)}`;
  if (pairing.respelt.length > 0) notes.push(note);
  if (names.length === cols && names.every((name, j) => name === wanted[j]))
    return { ...contents, featureNames: names };
  notes.push(note);
  const missing = requireMostFeatures(names, file, training, notes);
  const places = new Map(wanted.map((name, j) => [name, j]));
  const repeat = firstRepeat(wanted) ?? firstRepeat(names.filter((name) => places.has(name)));
  if (repeat !== undefined) {
    const problem = `several features are named ${describe(repeat)}, so they cannot be matched by name. Keep the training file's features and order.`;
    throw badFile(file, problem);
  }
  const placeOf = names.map((name) => places.get(name) ?? -1);
  const absent = missing.map((name) => places.get(name) ?? 0);
  const moved = await backend.perform(
    absent.length > 0
      ? spreadColumns(X, cols, placeOf, absent)
      : moveColumns(X, cols, (j) => placeOf[j]),
  );
  return {
    ...contents,
    X: moved,
    featureNames: [...wanted],
    firstGap: names.length > cols - absent.length ? undefined : (contents.firstGap ?? undefined),
  };
}
