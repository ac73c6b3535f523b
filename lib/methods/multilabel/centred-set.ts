import type { Backend } from '../../backend/backend.js';
import { addToRows } from '../../backend/kernels/elementwise.js';
import { type Data, type Matrix, zeros } from '../../core/matrix.js';
import { inChunks } from '../../core/steps.js';
import type { LabelSets } from '../../data/label-sets.js';
import { openOperator } from '../../operator/open.js';
import type { DataOperator } from '../../operator/operator.js';
import { Projector } from '../../predict/projector.js';

/** X (n×p) and Y (n×q). The operator is A, which is X less its means if the fit centres. */
export interface CentredSet {
  x: Data;
  y: LabelSets;
  operator: DataOperator;
  /** What is subtracted from the rows of X. */
  mean: Float64Array | undefined;
  /** What is subtracted from the rows of Y: zeros, unless the fit centres. */
  labelMeans: Float64Array;
}

export async function openCentredSet(
  backend: Backend,
  x: Data,
  y: LabelSets,
  center: boolean,
): Promise<CentredSet> {
  const operator = await openOperator(backend, x, { center, standardize: false });
  const { mean } = await operator.statistics();
  const counts = new Float64Array(y.cols);
  if (center) {
    await backend.perform(
      inChunks(y.indices.length, 2, (begin, end) => {
        for (let at = begin; at < end; at++) counts[y.indices[at]]++;
      }),
    );
  }
  const labelMeans = counts.map((count) => count / y.rows);
  return { x, y, operator, mean: center ? mean : undefined, labelMeans };
}

/** Y less the means, dense. */
export async function targetsOf(
  backend: Backend,
  y: LabelSets,
  means: Float64Array,
): Promise<Matrix> {
  const m = zeros(y.rows, y.cols);
  await backend.run(addToRows, { m, row: means, factor: -1 });
  await backend.forEach(y.rows, y.cols, (i) => {
    for (let at = y.indptr[i]; at < y.indptr[i + 1]; at++) m.data[i * y.cols + y.indices[at]]++;
  });
  return m;
}

/** The rows of `x`, centred as the set's are, times V. */
export function embed({ operator, mean }: CentredSet, weights: Matrix, x: Data): Promise<Matrix> {
  return operator.backend.perform(new Projector(weights, mean).project(x));
}

/** ‖Z − (Y − means)‖², without making Y dense. */
export async function squaredError(
  backend: Backend,
  z: Matrix,
  y: LabelSets,
  means: Float64Array,
): Promise<number> {
  const { cols, data } = z;
  const row = new Float64Array(cols);
  let total = 0;
  await backend.forEach(z.rows, 2 * cols, (i) => {
    for (let at = y.indptr[i]; at < y.indptr[i + 1]; at++) row[y.indices[at]] = 1;
    let sum = 0;
    for (let j = 0; j < cols; j++) {
      const miss = data[i * cols + j] + means[j] - row[j];
      sum += miss * miss;
    }
    for (let at = y.indptr[i]; at < y.indptr[i + 1]; at++) row[y.indices[at]] = 0;
    total += sum;
  });
  return total;
}
