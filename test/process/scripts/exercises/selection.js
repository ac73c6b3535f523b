import { selectFeatures } from '../../../../dist/index.js';

export async function exercise({ dense, sparse }) {
  for (const X of [dense, sparse]) {
    const y = Array.from({ length: X.rows }, (_, i) => i % 2);
    await selectFeatures(X, y, { method: 'rrqr', count: 2, tolerance: 0.1, maxIterations: 2000 });
  }
}
