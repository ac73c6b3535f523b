// V, an orthonormal basis of the span of some rows, and what a sample does to it.
import {
  cholesky,
  combine,
  gramOfColumns,
  multiply,
  scaleRows,
  symmetricEigen,
  whitenedVectors,
} from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copy-rows.js';
import { solveTriangular } from '../../backend/kernels/linalg.js';
import { requireMemory } from '../../backend/memory.js';
import { type FisherSketchError, notConverged } from '../../core/errors.js';
import { type Data, type Matrix, setIdentity, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { openOperator } from '../../operator/open.js';
import { isWide } from '../../operator/operator.js';
import { unprepared } from '../../operator/statistics.js';
import { smallerGram, spectrumOf } from '../../scores/spectrum.js';
import type { WeightedSample } from './columns.js';

/** out = L⁻¹, where LLᵀ = M + ridge·I. M is overwritten. */
export async function inverseFactor(
  backend: Backend,
  m: Matrix,
  ridge = 0,
  out = zeros(m.rows, m.rows),
): Promise<Matrix> {
  const factor = await cholesky(backend, m, { ridge, out: m });
  if (!factor) throw lostInRounding();
  await backend.run(solveTriangular, { factor, transposed: false, b: setIdentity(out) });
  return out;
}

export function lostInRounding(): FisherSketchError {
  return notConverged(
    'Rounding hides some directions of the data. Rescale its columns to like sizes.',
  );
}

/** The largest entry of |M − I|. */
export function* distanceFromIdentity({ rows, data }: Matrix): Steps<number> {
  let most = 0;
  yield* eachIndex(rows, 4 * rows, (i) => {
    for (let j = 0; j < rows; j++)
      most = Math.max(most, Math.abs(data[i * rows + j] - Number(i === j)));
  });
  return most;
}

/** V (d×rank), for the rows as they are: uncentred. */
export async function rowSpaceOf(backend: Backend, x: Data): Promise<Matrix> {
  const operator = await openOperator(backend, x, unprepared);
  const { values, vectors } = await spectrumOf(operator, await smallerGram(operator), 0);
  if (values.length === 0) throw lostInRounding();
  if (!isWide(operator)) return vectors;
  const task = `A basis of ${values.length} directions among ${x.cols} columns`;
  requireMemory(16 * x.cols * values.length, task, "Use method: 'approximate-bss', or fewer rows");
  const basis = await operator.transposeTimes(whitenedVectors({ values, vectors }));
  // Dividing by small singular values magnifies rounding, which one Cholesky QR takes out again.
  const gram = await gramOfColumns(backend, basis);
  if ((await backend.perform(distanceFromIdentity(gram))) < 1e-12) return basis;
  return multiply(backend, basis, await inverseFactor(backend, gram), { transposeB: true });
}

/** ‖VᵀV − VᵀRRᵀV‖ in the spectral norm. */
export async function distortionOf(
  backend: Backend,
  basis: Matrix,
  { indices, weights }: WeightedSample,
): Promise<number> {
  const picked = await backend.perform(copyRows(basis, indices));
  const kept = await gramOfColumns(backend, await scaleRows(backend, weights, picked, picked));
  const error = await combine(backend, [1, setIdentity(zeros(kept.rows, kept.rows))], [-1, kept]);
  const { values } = await symmetricEigen(backend, error);
  return Math.max(values[0], -values[values.length - 1]);
}
