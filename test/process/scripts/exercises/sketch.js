import { createSketch, ridgeLeverageScores, takeRows } from '../../../../dist/index.js';

const kinds = [
  'countsketch',
  'sparse-sign',
  'srht',
  'gaussian',
  'uniform',
  'fourier',
  'circulant',
  'toeplitz',
  'student-t',
];

export async function exercise({ dense, sparse }) {
  for (const X of [dense, sparse]) {
    for (const kind of kinds) {
      await createSketch({ kind, dimension: X.cols, size: 9 }).apply(X);
      await createSketch({ kind, dimension: X.rows, size: 9 }).applyLeft(X);
    }
    for (const method of ['exact', 'approximate'])
      await ridgeLeverageScores(X, { lambda: 1, method });
    await takeRows(X, [2, 0]);
  }
}
