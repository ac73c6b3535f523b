// What the stages of curves and counts share: they take dense rows, with gaps but no infinity.
import { denseCopy } from '../../backend/copies.js';
import { call, type Plan } from '../../backend/kernel.js';
import { findNonFinite } from '../../backend/kernels/inspection.js';
import { requireMemory } from '../../backend/memory.js';
import { allocate, type Data, type DenseData, isSparse } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';

/** Room for a stage's result. */
export function roomFor<Values extends Float32Array | Float64Array>(
  Kind: { new (length: number): Values; BYTES_PER_ELEMENT: number },
  rows: number,
  cols: number,
): { rows: number; cols: number; data: Values } {
  requireMemory(
    Kind.BYTES_PER_ELEMENT * rows * cols,
    `This representation of ${rows} rows`,
    "Use fewer rows, or representation: 'columns'",
  );
  return { rows, cols, data: allocate(Kind, rows * cols) };
}

function* hasNonFinite({ data: values }: Data): Plan<boolean> {
  return (yield* call(findNonFinite, { values })) >= 0;
}

/** A replay of `apply`. It gives undefined for rows with an infinity, which `apply` could hide. */
export function onDenseRows(
  apply: (x: DenseData) => Plan<Data>,
): (x: Data) => Plan<Data | undefined> {
  return function* (given) {
    const x = isSparse(given) ? yield* denseCopy(given) : given;
    let isInfinite = false as boolean;
    if (yield* hasNonFinite(x))
      yield* eachIndex(x.data.length, 2, (at) => (isInfinite ||= Math.abs(x.data[at]) === Infinity));
    return isInfinite ? undefined : yield* apply(x);
  };
}

/** x; or a copy with a straight line across each gap, and the nearest value at the ends. A row of gaps becomes zeros. */
export function* withGapsBridged(x: DenseData): Plan<DenseData> {
  if (!(yield* hasNonFinite(x))) return x;
  const out = yield* denseCopy(x);
  yield* eachIndex(x.rows, 4 * x.cols, (i) => {
    const row = out.data.subarray(i * x.cols, (i + 1) * x.cols);
    let before = -1;
    for (let after = 0; after < row.length; after++) {
      if (Number.isNaN(row[after])) continue;
      for (let t = before + 1; t < after; t++) {
        const from = row[before < 0 ? after : before];
        row[t] = from + (row[after] - from) * ((t - before) / (after - before));
      }
      before = after;
    }
    row.fill(before < 0 ? 0 : row[before], before + 1);
  });
  return out;
}
