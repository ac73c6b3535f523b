import { Backend } from '../../../../dist/backend/backend.js';
import { whiten } from '../../../../dist/backend/kernels/whiten.js';
import { setIdentity, zeros } from '../../../../dist/core/matrix.js';
import { fitClassifier, fitRegressor, fitRfda } from '../../../../dist/index.js';

export async function exercise() {
  const made = (rows, cols) => {
    const data = Float64Array.from({ length: rows * cols }, (_, at) => Math.sin(at * at));
    return [{ rows, cols, data }, Array.from({ length: rows }, (_, i) => i % 3)];
  };
  await fitRfda(...made(12, 30));
  await fitClassifier(...made(12, 30));
  await fitClassifier(...made(24, 3));
  await fitRegressor(...made(12, 30), { groups: Array.from({ length: 12 }, (_, i) => i >> 1) });
  await fitRegressor(...made(24, 3));
  await new Backend().run(whiten, {
    gram: setIdentity(zeros(3, 3)),
    ridge: 1,
    lift: 1,
    center: true,
    whitening: zeros(3, 3),
    rows: zeros(2, 3),
    vectors: zeros(2, 3),
  });
}
