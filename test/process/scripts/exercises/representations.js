import { Backend } from '../../../../dist/backend/backend.js';
import { columnQuantiles } from '../../../../dist/backend/kernels/column-quantiles.js';
import { filterRows, logRows, rankRows } from '../../../../dist/backend/kernels/row-transforms.js';
import { shapeThresholds } from '../../../../dist/backend/kernels/shape-thresholds.js';
import { shapeCredit, shapeShares } from '../../../../dist/backend/kernels/shapes.js';
import { zeros } from '../../../../dist/core/matrix.js';

export async function exercise({ dense: x }) {
  const backend = new Backend();
  const quantiles = zeros(4, x.cols);
  for (const copies of [new Float64Array(x.rows).fill(2), undefined])
    await backend.run(columnQuantiles, { x, copies, out: quantiles });
  await backend.run(rankRows, { x, quantiles, out: new Uint8Array(x.rows * x.cols) });
  await backend.run(logRows, { x, out: zeros(x.rows, x.cols) });
  await backend.run(filterRows, {
    x,
    filters: zeros(3, 3),
    keepsSize: false,
    out: zeros(x.rows, x.cols),
  });
  const scans = [{ ofDifferences: true, dilation: 1, perPattern: 1 }];
  const layout = { x, centre: 0, factor: 1, scans };
  const [levels, thresholds] = [new Float64Array(84).fill(0.5), new Float64Array(84)];
  await backend.run(shapeThresholds, {
    ...layout,
    rows: new Int32Array(84),
    levels,
    out: thresholds,
  });
  await backend.run(shapeShares, { ...layout, thresholds, out: new Float32Array(84 * x.rows) });
  await backend.run(shapeCredit, {
    ...layout,
    thresholds,
    weights: levels,
    out: zeros(x.rows, x.cols),
  });
}
