import { Backend } from '../../../../dist/backend/backend.js';
import { invertFactor } from '../../../../dist/backend/kernels/invert-factor.js';
import { emptyTally, tallyColumns, viewRows } from '../../../../dist/backend/kernels/preprocess.js';
import { svmDescent } from '../../../../dist/backend/kernels/svm-descent.js';
import { zeros } from '../../../../dist/core/matrix.js';

export async function exercise({ dense: x }) {
  const backend = new Backend();
  const ones = (length) => new Float64Array(length).fill(1);
  await backend.run(tallyColumns, {
    x,
    copies: ones(x.rows),
    tally: emptyTally(x.cols),
    roots: ones(x.cols),
  });
  await backend.run(viewRows, {
    x,
    rows: Int32Array.of(1, 0),
    left: 1,
    fill: ones(x.cols - 1),
    weights: ones(x.cols - 1),
    root: true,
    factors: ones(2),
    out: zeros(2, 2),
    squares: ones(2),
  });
  await backend.run(svmDescent, {
    x: { rows: 3, cols: 3, data: Float64Array.of(2, 1, 0, 1, 2, 1, 0, 1, 2) },
    isGram: true,
    signs: Float64Array.of(1, -1, 0, 0, 1, -1),
    cost: 2,
    copies: Float64Array.of(2, 0, 0.5),
    squared: true,
    bias: true,
    tolerance: 0.01,
    maxPasses: 100,
    random: { seed: 0, stream: 0, draw: 0 },
    duals: new Float64Array(6),
    weights: new Float64Array(8),
    outcome: new Float64Array(6),
    margins: new Float64Array(6),
  });
  await backend.run(invertFactor, {
    factor: { rows: 3, cols: 3, data: ones(9) },
    out: zeros(3, 3),
  });
}
