// Rows that vary as the training rows do, without being any of them. A model tries new rows' gaps on them.
import { transpose } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { addOuterProduct } from '../../backend/weighted-algebra.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { philox } from '../../core/philox.js';
import { shuffledRange, streams } from '../../core/random.js';
import { weightOfAll } from '../../core/total-weight.js';
import { keepCentered } from '../../operator/operator.js';
import { openViewed, type PanelMemory } from '../../operator/viewed.js';
import type { SearchSetup } from '../../search/setup.js';

// With fewer, an interval's width is itself too uncertain. Each adds a number per column to the model.
const count = 8;
const mostMixedRows = 64;

/** Each is the mean row plus a sum of centred rows with random signs, so they have the data's covariance. */
export async function mockRowsOf(
  backend: Backend,
  { x, profile: { means, weights }, seed }: SearchSetup,
  panels: PanelMemory,
): Promise<Matrix> {
  const key = { seed, stream: streams.mockRows, draw: 0 };
  const mixed = Math.min(x.rows, mostMixedRows);
  const rows = (await backend.perform(shuffledRange(key, x.rows, mixed))).sort();
  const view = { fill: means, weights: means.map(() => 1), root: false, unitRows: false };
  const operator = await openViewed(backend, { x, view, rows, rowWeights: weights }, panels);

  const [signs, words] = [zeros(mixed, count), new Uint32Array(4)];
  const size = weightOfAll(operator) ** -0.5;
  for (let i = 0; i < mixed; i++) {
    philox({ ...key, draw: 1 }, i, words);
    for (let k = 0; k < count; k++) signs.data[i * count + k] = (words[0] >>> k) & 1 ? size : -size;
  }
  const offsets = await operator.transposeTimes(await keepCentered(operator, signs));
  const ones = new Float64Array(count).fill(1);
  return addOuterProduct(backend, await transpose(backend, offsets), 1, [ones, means]);
}
