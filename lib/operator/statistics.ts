import { innerProduct, scaleRows } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import type { Moments } from '../backend/kernels/dense-gram.js';
import { summarizeVariances } from '../backend/kernels/summarize-variances.js';
import { invalidArgument } from '../core/errors.js';
import { allocate } from '../core/matrix.js';
import { type BlockVisitor, faintColumns } from './faint-columns.js';

/** How the user's X becomes A. */
export interface Preparation {
  /** Subtract each column's mean. */
  center: boolean;
  /** Divide each column by its standard deviation. */
  standardize: boolean;
}

export const unprepared: Preparation = { center: false, standardize: false };
export const onlyCentered: Preparation = { center: true, standardize: false };

export interface ColumnStatistics {
  /** Of X's columns, as given. */
  mean: Float64Array;
  /** Of X's columns, as given: 0 for a constant one. */
  variances: Float64Array;
  /** What each column is multiplied by, if they are standardised: 1/σ, or 0 for a constant one. */
  scale: Float64Array | undefined;
  /** How many columns are not constant. */
  varying: number;
  /** How many were too faint to standardise. They count as constant. */
  faint: number;
  /** How many more may be so, where there were no rows to look at. */
  unexamined: number;
  /** Of the variances of A's columns that vary. */
  geometricMeanVariance: number;
  smallestVariance: number;
  /** ‖A‖², the trace of either Gram matrix. */
  squaredNorm: number;
}

// Solvers square sums of squares' reciprocals, and need room on both sides of the data's own range.
export const largestSquaredNorm = 1e250;
const smallestVariance = 1e-250;

export function emptyMoments(cols: number): Moments {
  return { means: allocate(Float64Array, cols), variances: allocate(Float64Array, cols) };
}

/** The data that moments were taken of. */
interface Origin {
  rows: number;
  /** Throws, for moments that are not finite. */
  blame: () => Promise<never>;
  eachBlock: BlockVisitor | undefined;
  /** Without `eachBlock`, these may still tell: how many rows are not 0 in each column. */
  nonZeros?: Float64Array;
}

export async function summarize(
  backend: Backend,
  { means, variances }: Moments,
  { center, standardize }: Preparation,
  { rows, blame, eachBlock, nonZeros }: Origin,
): Promise<ColumnStatistics> {
  const scale = standardize ? allocate(Float64Array, means.length) : undefined;
  const summary = new Float64Array(4);
  await backend.run(summarizeVariances, { means, variances, scale, summary });
  let [faint, unexamined] = [new Set<number>(), 0];
  if (standardize && summary[1] < Infinity) {
    const deviations = allocate(Float64Array, means.length);
    await backend.forEach(means.length, 4, (j) => (deviations[j] = Math.sqrt(variances[j])));
    ({ faint, unexamined } = await faintColumns(
      backend,
      { rows, means, deviations },
      eachBlock ?? nonZeros,
    ));
    for (const j of faint) variances[j] = 0;
    if (faint.size > 0) await backend.run(summarizeVariances, { means, variances, scale, summary });
  }
  const [varying, total, logTotal, smallest] = summary;
  let squaredNorm = rows * (standardize ? varying : total);
  if (!center) {
    const column = { rows: means.length, cols: 1, data: means };
    const scaled = scale ? await scaleRows(backend, scale, column) : column;
    squaredNorm += rows * (await innerProduct(backend, scaled, scaled));
  }
  if (!(total < Infinity && squaredNorm < largestSquaredNorm)) return blame();
  if (varying > 0 && (standardize ? smallest : total) < smallestVariance) {
    throw invalidArgument('X has values so small that their squares lose digits. Scale them up.');
  }
  return {
    mean: means,
    variances,
    scale,
    varying,
    faint: faint.size,
    unexamined,
    geometricMeanVariance: standardize ? 1 : Math.exp(logTotal / varying),
    smallestVariance: standardize ? 1 : smallest,
    squaredNorm,
  };
}

/** For statistics from weighted moments, whose `squaredNorm` still counts each row once. */
export function weighedStatistics(
  statistics: ColumnStatistics,
  rows: number,
  totalWeight: number,
): ColumnStatistics {
  return { ...statistics, squaredNorm: statistics.squaredNorm * (totalWeight / rows) };
}

export function requireVarying({ varying }: { varying: number }): void {
  if (varying > 0) return;
  throw invalidArgument(
    'No column of X varies, so nothing tells the rows apart. Check that X holds the features.',
  );
}
