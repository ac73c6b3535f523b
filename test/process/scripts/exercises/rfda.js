import { createAccumulator, fitRfda, fitRfdaMany } from '../../../../dist/index.js';
import { transpose } from '../../../../dist/backend/algebra.js';
import { Backend } from '../../../../dist/backend/backend.js';
import { denseColumnGram, roughRowGram } from '../../../../dist/backend/kernels/dense-gram.js';
import { linearWinners } from '../../../../dist/backend/kernels/linear-winners.js';
import { zeros } from '../../../../dist/core/matrix.js';

export async function exercise({ dense, sparse, tall, y }) {
  for (const X of [dense, sparse, tall]) {
    for (const options of [
      {},
      { solver: 'pcg', sketch: { size: 7 }, standardize: true, classifier: 'knn' },
    ]) {
      await (await fitRfda(X, y, options)).predict(X);
    }
  }
  const backend = new Backend();
  for (const bits of [8, 16]) {
    await backend.run(roughRowGram, {
      x: dense,
      size: 20,
      bits,
      signs: { seed: 1, stream: 2, draw: 3 },
      out: zeros(13, 13),
    });
  }
  await backend.run(denseColumnGram, { x: tall, rough: true, out: zeros(5, 5) });
  const weights = zeros(dense.cols, 3);
  weights.data.forEach((_, at) => (weights.data[at] = Math.sin(at)));
  const [offsets, winners] = [new Float64Array(3), new Int32Array(dense.rows)];
  await backend.run(linearWinners, { x: dense, weights, offsets, winners });
  await fitRfdaMany(dense, [y, y]);
  await transpose(backend, dense);
  const rows = createAccumulator();
  await rows.add(tall, y);
  await rows.add(tall, y, { weights: Array.from(y, () => 2) });
}
