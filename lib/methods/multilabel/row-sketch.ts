// The paper's step: a problem of n rows becomes one of m.
import { innerProduct, multiply, transpose } from '../../backend/algebra.js';
import { denseDoubles } from '../../backend/copies.js';
import { requireMemory } from '../../backend/memory.js';
import { transposeSparse } from '../../backend/sparse-algebra.js';
import { type Data, isSparse, type Matrix, rowVector } from '../../core/matrix.js';
import { openOperator } from '../../operator/open.js';
import { unprepared } from '../../operator/statistics.js';
import { defaultLambda } from '../../ridge/default-lambda.js';
import { exactScores } from '../../scores/column-scores.js';
import { applySketchLeft } from '../../sketch/sketch.js';
import { requireDimension, type SketchSpec } from '../../sketch/spec.js';
import { type CentredSet, targetsOf } from './centred-set.js';
import type { LeastSquares } from './least-squares.js';
import { leaveOneOutIsAffordable } from './leave-one-out.js';
import type { MultiLabelSettings } from './options.js';

// Sketching to m rows raises the objective by about p/(m − p): 3% at this size.
const rowsPerColumn = 32;
// A sketch pays once it leaves this many times fewer rows.
const worthwhileReduction = 8;
// The rounding in a centred sketch, as a share of the squares before centring.
const roundingShare = 1e-26;

async function transposed({ x, operator: { backend } }: CentredSet): Promise<Data> {
  requireMemory(24 * x.data.length, 'Scoring the rows of X', 'Use another kind of sketch');
  if (isSparse(x)) return transposeSparse(backend, x);
  return transpose(backend, await backend.perform(denseDoubles(x)));
}

/** The scores of X's rows. Centring adds a constant column, whose share is 1/n for each. */
async function rowScores(set: CentredSet, lambda: number): Promise<Float64Array> {
  const { backend, rows, centered } = set.operator;
  const columns = await openOperator(backend, await transposed(set), unprepared);
  const scores = await backend.progress.within(0.1, () => exactScores(columns, lambda));
  return centered ? scores.map((score) => score + 1 / rows) : scores;
}

/** The sketch that was asked for; or else one that pays, if there is one. */
export async function chooseSketch(
  set: CentredSet,
  settings: MultiLabelSettings,
): Promise<SketchSpec | undefined> {
  const { operator } = set;
  const { rows, cols, storage } = operator;
  const { sketch, lambda, seed } = settings;
  if (sketch === false) return undefined;
  const size = rowsPerColumn * Math.max(16, Math.min(rows, cols));
  const usual = { kind: 'countsketch', dimension: rows, size, seed, draw: 0 } as const;
  if (!sketch) {
    const tall = storage.kind === 'dense' && rows >= worthwhileReduction * size;
    return tall && lambda !== 0 && !leaveOneOutIsAffordable(operator) ? usual : undefined;
  }
  requireDimension(sketch, 'sketch', rows, 'rows in X');
  const spec = { ...usual, ...sketch };
  if (sketch.kind === 'leverage') spec.probabilities = await rowScores(set, 0);
  if (sketch.kind === 'ridge-leverage')
    spec.probabilities = await rowScores(set, lambda ?? defaultLambda(await operator.statistics()));
  return spec;
}

/** The same sketch for some of the rows. */
export function sketchOfRows(spec: SketchSpec, rows: readonly number[]): SketchSpec {
  const all = spec.probabilities;
  const kept = all && Float64Array.from(rows, (row) => all[row]);
  return {
    ...spec,
    dimension: rows.length,
    probabilities: kept?.some((weight) => weight > 0) ? kept : undefined,
  };
}

/** The set's least-squares problem, or its sketch: SᵀX and SᵀY, less (Sᵀ1)·means. */
export async function poseProblem(
  set: CentredSet,
  spec: SketchSpec | undefined,
): Promise<LeastSquares> {
  const { x, y, operator, mean, labelMeans } = set;
  const { backend } = operator;
  if (!spec) return { operator, targets: await targetsOf(backend, y, labelMeans), noise: 0 };
  backend.progress.enter('sketching', 0.3);
  const a = await applySketchLeft(backend, spec, x);
  const targets = await applySketchLeft(backend, spec, y);
  let noise = 0;
  if (mean) {
    noise = roundingShare * (await innerProduct(backend, a, a));
    const ones = await applySketchLeft(backend, spec, {
      rows: x.rows,
      cols: 1,
      data: new Float64Array(x.rows).fill(1),
    });
    const subtract = (means: Float64Array, out: Matrix): Promise<Matrix> =>
      multiply(backend, ones, rowVector(means), { alpha: -1, beta: 1, out });
    await subtract(mean, a);
    await subtract(labelMeans, targets);
  }
  return { operator: await openOperator(backend, a, unprepared), targets, noise };
}
