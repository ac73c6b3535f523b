// Leaves out some columns of a matrix that was read whole.
import { eachIndex, type Steps } from '../../core/steps.js';
import type { FloatData } from '../../core/matrix.js';
import { findColumns, matchColumns } from '../layout/choose-columns.js';
import type { Contents, ReadJob } from '../read-job.js';
import { moveColumns } from '../rearrange.js';

export type Held = Contents<FloatData>;

export function* keepColumns(contents: Held, keeps: (column: number) => boolean): Steps<Held> {
  const { X, featureNames, featureAliases } = contents;
  const placeOf = new Int32Array(X.cols);
  let cols = 0;
  yield* eachIndex(X.cols, 16, (j) => (placeOf[j] = keeps(j) ? cols++ : -1));
  if (cols === X.cols) return contents;
  const isKept = (_: string, j: number): boolean => placeOf[j] >= 0;
  return {
    ...contents,
    X: yield* moveColumns(X, cols, (j) => placeOf[j]),
    featureNames: featureNames?.filter(isKept),
    featureAliases: featureAliases?.filter(isKept),
  };
}

/** Obeys the options `features` and `ignore`, which may give a gene by either of its names. */
export function* chooseFeatures(
  contents: Held,
  file: string,
  { options, notes }: ReadJob,
): Steps<Held> {
  const { X, featureNames: names, featureAliases } = contents;
  const [byName, byAlias] = [names, featureAliases].map((each) => ({
    file,
    names: each,
    width: X.cols,
  }));
  const placesFor = (role: 'features' | 'ignore'): Set<number> | undefined =>
    options[role] &&
    new Set(
      options[role].flatMap((item) => {
        const aliased = featureAliases ? matchColumns(item, byAlias, []) : [];
        const isAlias = aliased.length > 0 && matchColumns(item, byName, []).length === 0;
        return isAlias ? aliased : findColumns([item], role, byName, notes);
      }),
    );
  const [chosen, ignored] = [placesFor('features'), placesFor('ignore')];
  return yield* keepColumns(contents, (j) => (chosen?.has(j) ?? true) && !ignored?.has(j));
}
