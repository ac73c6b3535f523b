// Points out features that are probably no measurements. They stay, since only the user knows.
import { describe } from '../../core/errors.js';
import type { Label } from '../../core/labels.js';
import { type DenseMatrix, isSparse } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { eachIndex, finish, type Steps } from '../../core/steps.js';
import { ExternalMatrix } from '../../operator/external.js';
import { option } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { placeSet } from './columns.js';
import { subjectName } from './names.js';

// With more suspects than this, they are the nature of the data.
const mostSuspects = 3;
const mostClasses = 64;
// How often a note may be due to chance alone.
const falseAlarms = 0.01;

/** Whole numbers that rise by one, or that rise for longer than chance would have it. */
function risesLikeIds({ rows, cols, data }: DenseMatrix, column: number): boolean {
  let isConsecutive = true;
  for (let i = 1; i < rows; i++) {
    const [before, value] = [data[(i - 1) * cols + column], data[i * cols + column]];
    if (!(value > before) || !Number.isInteger(value)) return false;
    isConsecutive &&= value === before + 1;
  }
  return rows >= (isConsecutive ? 6 : 12);
}

function logFactorial(count: number): number {
  let sum = 0;
  for (let k = 2; k <= count; k++) sum += Math.log(k);
  return sum;
}

/** The columns in which no two classes' ranges overlap, unless chance would explain that. */
function* separatingColumns(
  { rows, cols, data }: DenseMatrix,
  y: readonly Label[],
): Steps<number[]> {
  const numbers = new Map<Label, number>();
  const sizes: number[] = [];
  const classOf = new Int32Array(rows);
  yield* eachIndex(rows, 16, (i) => {
    if (!numbers.has(y[i])) numbers.set(y[i], sizes.push(0) - 1);
    sizes[(classOf[i] = numbers.get(y[i]) ?? 0)]++;
  });
  const classes = sizes.length;
  if (classes < 2 || classes > mostClasses) return [];
  const logChance = [classes, ...sizes].reduce(
    (sum, size) => sum + logFactorial(size),
    -logFactorial(rows),
  );
  if (cols * Math.exp(logChance) > falseAlarms) return [];
  const [lows, highs] = [new Float64Array(classes), new Float64Array(classes)];
  const separates = (j: number): boolean => {
    lows.fill(Infinity);
    highs.fill(-Infinity);
    // Nearly every column fails within a few rows.
    for (let i = 0; i < rows; i++) {
      const [value, own] = [data[i * cols + j], classOf[i]];
      if (Number.isNaN(value)) return false;
      if (value >= lows[own] && value <= highs[own]) continue;
      lows[own] = Math.min(lows[own], value);
      highs[own] = Math.max(highs[own], value);
      for (let other = 0; other < classes; other++)
        if (other !== own && lows[other] <= highs[own] && highs[other] >= lows[own]) return false;
    }
    return true;
  };
  const found: number[] = [];
  yield* eachIndex(
    cols,
    rows,
    (j) => found.length <= mostSuspects && separates(j) && found.push(j),
  );
  return found;
}

function* findRepeat(names: readonly string[]): Steps<string | undefined> {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.size === seen.add(name).size) return name;
    if (seen.size % 2 ** 12 === 0) yield;
  }
  return undefined;
}

export function firstRepeat(names: readonly string[]): string | undefined {
  return finish(findRepeat(names));
}

export function* noteSuspects(
  { X, y, featureNames: names, layout }: Contents,
  { notes }: ReadJob,
): Steps {
  if (!names || X instanceof ExternalMatrix) return;
  const repeat = yield* findRepeat(names);
  if (repeat !== undefined)
    notes.push(
      `Several features are named ${describe(repeat)}. All are kept, so later files need the same order.`,
    );
  const mayBeClasses =
    !layout?.transpose && names.length < 2 ** 12 && new Set(names).size <= 0.6 * names.length;
  if (mayBeClasses)
    notes.push(
      `If those names are classes, each column is a sample: pass ${option('transpose', true)}.`,
    );
  if (isSparse(X)) return;
  const point = (places: number[], finding: string): void => {
    if (places.length === 0 || places.length > mostSuspects || places.length === X.cols) return;
    const listed = listNames(places.map((j) => names[j]));
    notes.push(`The feature ${listed} ${finding}, leave it out with ${option('ignore')}.`);
  };
  const ids = yield* placeSet(X.cols, (j) => risesLikeIds(X, j) || subjectName.test(names[j]));
  point([...ids], 'looks like an id. If it is one');
  point(
    [...(yield* placeSet(X.cols, (j) => /^(grand )?(totals?|sum)$/i.test(names[j])))],
    'looks like a sum of the others. If it is one',
  );
  if (y)
    point(
      yield* separatingColumns(X, y),
      'alone predicts the label. If it is the outcome in another form',
    );
}
