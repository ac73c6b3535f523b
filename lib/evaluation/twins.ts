// Looks for replicates that were not declared as groups: rows far nearer to a few of their class than
// to the rest of it. A model that has seen one of them has as good as seen the others.
import type { Backend } from '../backend/backend.js';
import { tolerate } from '../core/errors.js';
import { countingUp, type Data, isSparse, type Matrix, zeros } from '../core/matrix.js';
import { medianOf } from '../core/median.js';
import { percent } from '../core/printable.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type AnyRows, areTexts, type CheckedRows, isMatrix } from '../data/row-forms.js';
import { type OneTarget, strataOf, takeSamples, type TrainingSet } from '../data/training-set.js';
import { learnStages } from '../features/passes.js';
import { profileOf } from '../features/profile.js';
import { recipeNamed } from '../features/registry.js';
import { learnColumns } from '../features/columns.js';
import { ExternalMatrix } from '../operator/external.js';
import { openViewed } from '../operator/viewed.js';

type InMemory = Exclude<AnyRows, ExternalMatrix>;

// Replicates mostly stand together, so the sample is made of runs of rows.
const [runs, rowsPerRun] = [6, 100];
const mostColumns = 1000;
// With fewer columns, near rows are ordinary coincidences.
const fewestColumns = 8;
const mostTwins = 12;
// Among independent rows, k·ln(distance to neighbour k + 1 over that to neighbour k) is exponential,
// with one mean for all k. Fewer than one step in ten thousand is so many times their median.
const surprise = 14;
const leastStep = Math.log(1.25);
// From this share of rows on, twins can move an accuracy by more than its usual error.
const worryingTwins = 0.2;

function sampledRows(rows: number): number[] {
  const gap = Math.max(0, Math.floor((rows - runs * rowsPerRun) / (runs - 1)));
  return Array.from(
    { length: Math.min(rows, runs * rowsPerRun) },
    (_, i) => i + gap * Math.floor(i / rowsPerRun),
  );
}

function* sampledColumns(x: Data, rows: readonly number[]): Steps<Matrix> {
  const out = zeros(rows.length, Math.min(x.cols, mostColumns));
  yield* eachIndex(out.rows, 8 * out.cols, (i) => {
    for (let j = 0; j < out.cols; j++)
      out.data[i * out.cols + j] = x.data[rows[i] * x.cols + Math.floor((j * x.cols) / out.cols)];
  });
  return out;
}

async function sampledGram(
  backend: Backend,
  samples: InMemory,
  rows: number[],
): Promise<Matrix | undefined> {
  const some = await backend.perform<AnyRows>(
    !isMatrix(samples) || isSparse(samples)
      ? takeSamples(samples, rows)
      : sampledColumns(samples, rows),
  );
  const { x } = await backend.perform(learnColumns({ X: some }));
  const profile = await profileOf(backend, x);
  if (profile.varying < fewestColumns) return undefined;
  // Among counts, all short rows are near to each other unless they are scaled to one length.
  const recipe = recipeNamed(profile.hasNegative ? 'standardize' : 'tfidf');
  const features = await learnStages(backend, recipe, { x, profile });
  return (await openViewed(backend, { ...features, rows: countingUp(x.rows) })).rowGram();
}

/** For each row, the logarithms of the ratios of successive distances to the nearest of its class. */
function* stepsOutward({ rows: n, data: k }: Matrix, codes: readonly number[]): Steps<number[][]> {
  const steps: number[][] = [];
  yield* eachIndex(n, 64 * n, (i) => {
    const squares: number[] = [];
    for (let j = 0; j < n; j++) {
      const lengths = k[i * n + i] + k[j * n + j];
      if (j !== i && codes[j] === codes[i])
        squares.push(Math.max(lengths - 2 * k[i * n + j], 1e-12 * lengths));
    }
    const nearest = [
      ...Float64Array.from(squares)
        .sort()
        .subarray(0, mostTwins + 1),
    ];
    // Half of a class that stands apart from the other half is a subtype, not a replicate.
    const kept = Math.min(mostTwins, Math.floor(squares.length / 2) - 1);
    steps.push(
      nearest
        .slice(1, 1 + Math.max(0, kept))
        .map((far, place) => Math.log(far / nearest[place]) / 2 || 0),
    );
  });
  return steps;
}

/** The share of a sample of the rows that have near twins. */
export async function shareOfTwins(
  backend: Backend,
  samples: InMemory,
  codes: Int32Array,
): Promise<number> {
  const rows = sampledRows(codes.length);
  // Nothing may vary in the sample, or there may be no room for it.
  const gram = await sampledGram(backend, samples, rows).catch(
    tolerate('INVALID_ARGUMENT', 'TOO_LARGE'),
  );
  if (!gram) return 0;
  const steps = await backend.perform(
    stepsOutward(
      gram,
      rows.map((row) => codes[row]),
    ),
  );
  const scaled = Float64Array.from(
    steps.flatMap((own) => own.map((step, place) => (place + 1) * step)),
  );
  if (scaled.length === 0) return 0;
  const usual = await backend.perform(medianOf(scaled));
  const isJump = (step: number, place: number): boolean =>
    step > leastStep && (place + 1) * step > surprise * usual;
  return steps.filter((own) => own.some(isJump)).length / rows.length;
}

export async function noteOnTwins(
  backend: Backend,
  { X: samples, y }: TrainingSet<CheckedRows, OneTarget>,
  { groups }: { groups?: unknown },
): Promise<string[]> {
  if (groups || samples instanceof ExternalMatrix) return [];
  const share = await shareOfTwins(backend, samples, strataOf(y).codes);
  if (share < worryingTwins) return [];
  const what = areTexts(samples) ? 'texts' : 'rows';
  const [where, flattery] =
    'codes' in y ? [' in their class', 'accuracy may be too high'] : ['', 'error may be too low'];
  return [
    `${percent(share)} of the ${what} have a near twin${where}, as replicates do, so the ${flattery}. If they are replicates, name their subjects with groups (--groups).`,
  ];
}
