// Products of dense data that is preprocessed as it is read, a panel of columns at a time.
import { type DenseData, type Matrix, Reusable, rowRange } from '../../core/matrix.js';
import { call, fusedKernel, type Plan } from '../kernel.js';
import { denseRowGram, type Moments } from './dense-gram.js';
import { denseTransposeTimes } from './dense-products.js';
import { centerGram, mirror } from './elementwise.js';
import { unitFactor, viewRows } from './preprocess.js';

/** As for `viewRows`. */
interface ColumnView {
  fill: Float64Array;
  weights: Float64Array;
  root: boolean;
}

interface ListedRows {
  x: DenseData;
  rows: Int32Array;
}

export interface ViewedGram extends ColumnView, Moments {
  /** Whether each row is scaled to length 1. */
  unitRows: boolean;
  /** Receives what multiplies each row: 1, unless `unitRows`. */
  factors: Float64Array;
  gram: Matrix;
}

const panelWidth = 512;

/** Visits the panels, and returns the rows' sums of squares before `factors`. */
function* eachPanel(
  { x, rows }: ListedRows,
  { fill, weights, root, factors }: ColumnView & { factors: Float64Array },
  visit?: (panel: Matrix, begin: number, end: number) => Plan<unknown>,
): Plan<Float64Array> {
  const memory = new Reusable();
  const [total, squares] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  for (let left = 0; left < x.cols; left += panelWidth) {
    const end = Math.min(x.cols, left + panelWidth);
    const own = { fill: fill.subarray(left, end), weights: weights.subarray(left, end), root };
    const out = memory.shaped(rows.length, end - left);
    yield* call(viewRows, { ...own, x, rows, left, factors, out, squares });
    squares.forEach((sum, i) => (total[i] += sum));
    if (visit) yield* visit(out, left, end);
  }
  return total;
}

/** For each view, the centred Gram matrix of the listed rows, and their moments. The addon reads x once for all. */
export const viewedGrams = fusedKernel(
  'viewedGrams',
  function* (input: ListedRows & { views: ViewedGram[] }) {
    for (const view of input.views) {
      const { factors, gram: out, means, variances } = view;
      factors.fill(1);
      if (view.unitRows) factors.set((yield* eachPanel(input, view)).map(unitFactor));
      out.data.fill(0);
      yield* eachPanel(input, view, (x, begin, end) => {
        const own = {
          means: means.subarray(begin, end),
          variances: variances.subarray(begin, end),
        };
        return call(denseRowGram, { ...own, x, center: true, out, accumulate: true });
      });
      yield* call(mirror, { m: out });
      yield* call(centerGram, { m: out });
    }
  },
);

type ViewedProduct = ListedRows &
  ColumnView & { factors: Float64Array; mean: Float64Array; p: Matrix; out: Matrix };

/** out = AᵀP, where A is the listed rows, preprocessed, times their `factors`, less `mean`. */
export const viewedTransposeTimes = fusedKernel('viewedTransposeTimes', (input: ViewedProduct) =>
  eachPanel(input, input, (x, begin, end) => {
    const [mean, out] = [input.mean.subarray(begin, end), rowRange(input.out, begin, end)];
    return call(denseTransposeTimes, { x, mean, p: input.p, out });
  }),
);
