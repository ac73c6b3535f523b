// The numbers and dates of records. Their units differ and their tails are long, so each is scaled robustly.
import { eachInRow, type FloatData, isSparse, type SparseMatrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { valuesAtWeight } from '../../core/weighted-median.js';
import type { RowWeights } from '../../core/weights.js';
import { numberFields, type Schema } from '../../data/records/schema.js';
import { SparseWriter } from '../../data/sparse-writer.js';
import { type Block, namedInOrder } from './block.js';

/** Each has an entry for each field of numbers or dates that is no mark. */
export interface NumberScales {
  centres: Float64Array;
  spreads: Float64Array;
  /** Brings the tamed values to a deviation of 1. It is 0 for a field that did not vary. */
  weights: Float64Array;
  /** The places among them of those that had gaps. */
  gappy: number[];
}

// Beyond so many spreads from the centre, a value counts by its logarithm.
const usualReach = 3;
// The distance between the quartiles of a normal law, in deviations.
const normalQuartiles = 1.349;
export const calendarWidth = 12 + 7 + 24;

function tamed(value: number, centre: number, spread: number): number {
  const z = Math.max(-1e300, Math.min(1e300, (value - centre) / spread));
  const excess = Math.abs(z) - usualReach;
  return excess > 0 ? Math.sign(z) * (usualReach + Math.log1p(excess)) : z;
}

/** A sparse row's indices must rise. */
function valueAt(x: FloatData, row: number, column: number): number {
  if (!isSparse(x)) return x.data[row * x.cols + column];
  for (let [low, high] = [x.indptr[row], x.indptr[row + 1]]; low < high;) {
    const middle = (low + high) >>> 1;
    if (x.indices[middle] === column) return x.data[middle];
    if (x.indices[middle] < column) low = middle + 1;
    else high = middle;
  }
  return 0;
}

/** It reorders the values with their weights. */
function* scaleOf(
  values: Float64Array,
  weights: Float64Array,
): Steps<[centre: number, spread: number, weight: number]> {
  const { length } = values;
  if (length === 0) return [0, 1, 0];
  let total = 0;
  yield* eachIndex(length, 2, (i) => (total += weights[i]));
  const { passing: low } = yield* valuesAtWeight(values, weights, total / 4);
  const { passing: centre } = yield* valuesAtWeight(values, weights, total / 2);
  const { reaching: high } = yield* valuesAtWeight(values, weights, (3 * total) / 4);
  let [distances, unequal] = [0, 0];
  yield* eachIndex(length, 4, (i) => {
    distances += Math.abs(values[i] - centre) * (weights[i] / total);
    if (values[i] !== centre) unequal += weights[i];
  });
  if (unequal === 0) return [0, 1, 0];
  const spread = Math.min(1e300, (high - low) / normalQuartiles || (distances * total) / unequal);
  let [sum, squares] = [0, 0];
  yield* eachIndex(length, 16, (i) => {
    const [z, share] = [tamed(values[i], centre, spread), weights[i] / total];
    sum += share * z;
    squares += share * z ** 2;
  });
  const deviation = Math.sqrt(squares - sum ** 2);
  return deviation > 0 ? [centre, spread, 1 / deviation] : [0, 1, 0];
}

export function* learnScales(
  schema: Schema,
  x: FloatData,
  rowWeights?: RowWeights,
): Steps<NumberScales> {
  const columns = numberFields(schema, 'others');
  const [centres, spreads, weights] = [0, 1, 2].map(() => new Float64Array(columns.length));
  const gappy: number[] = [];
  const [values, ofValues] = [new Float64Array(x.rows), new Float64Array(x.rows)];
  for (const [k, { place: column }] of columns.entries()) {
    let known = 0;
    yield* eachIndex(x.rows, 16, (i) => {
      values[known] = valueAt(x, i, column);
      if (!Number.isNaN(values[known])) ofValues[known++] = rowWeights?.each[i] ?? 1;
    });
    if (known > 0 && known < x.rows) gappy.push(k);
    [centres[k], spreads[k], weights[k]] = yield* scaleOf(
      values.subarray(0, known),
      ofValues.subarray(0, known),
    );
    yield;
  }
  return { centres, spreads, weights, gappy };
}

function encoding(
  width: number,
  work: number,
  writeRow: (x: FloatData, row: number, out: SparseWriter) => void,
): Pick<Block, 'width' | 'encode'> {
  return {
    width,
    *encode({ numbers: x }): Steps<SparseMatrix> {
      const out = new SparseWriter(x.rows, Float32Array);
      yield* eachIndex(x.rows, 16 + work + x.data.length / x.rows, (i) => {
        writeRow(x, i, out);
        out.endRow();
      });
      return out.finish(width);
    },
  };
}

/** A column for each number and date, and one more that marks the gaps of each that had any. */
export function numbersBlock(
  schema: Schema,
  { centres, spreads, weights, gappy }: NumberScales,
): Block {
  const columns = numberFields(schema, 'others');
  const names = columns.map(({ field }) => schema.names[field]);
  return {
    features: () => namedInOrder([...names, ...gappy.map((k) => `${names[k]}=(missing)`)]),
    ...encoding(columns.length + gappy.length, 32 * columns.length, (x, i, out) => {
      columns.forEach(({ place: column }, k) => {
        if (weights[k] > 0)
          out.add(k, weights[k] * tamed(valueAt(x, i, column), centres[k], spreads[k]));
      });
      gappy.forEach((k, place) => {
        if (Number.isNaN(valueAt(x, i, columns[k].place))) out.add(columns.length + place, 1);
      });
    }),
  };
}

/** A count of more than 1 is tamed as a word's is. */
export function marksBlock(schema: Schema): Block {
  const columns = numberFields(schema, 'marks');
  const places = new Map(columns.map(({ place: column }, k) => [column, k]));
  return {
    features: () => namedInOrder(columns.map(({ field }) => schema.names[field])),
    ...encoding(columns.length, 0, (x, i, out) => {
      eachInRow(x, i, (column, value) => {
        const k = places.get(column);
        if (k !== undefined && value !== 0) out.add(k, tamed(value, 0, 1));
      });
    }),
  };
}

/** Each date's month, day of the week and hour, in UTC, as three categories. */
export function calendarBlock(schema: Schema): Block {
  const dates = numberFields(schema, 'others').filter(
    ({ field }) => schema.kinds[field] === 'date',
  );
  const width = calendarWidth * dates.length;
  return {
    features: () => ({
      names: dates.map(({ field }) => schema.names[field]),
      owners: Int32Array.from({ length: width }, (_, j) => Math.floor(j / calendarWidth)),
    }),
    ...encoding(width, 128 * dates.length, (x, i, out) => {
      dates.forEach(({ place: column }, k) => {
        const date = new Date(valueAt(x, i, column));
        if (Number.isNaN(date.getTime())) return;
        for (const j of [date.getUTCMonth(), 12 + date.getUTCDay(), 19 + date.getUTCHours()])
          out.add(k * calendarWidth + j, 1);
      });
    }),
  };
}

/** Whether a row has no number or date. */
export function lacksNumbers(schema: Schema): (x: FloatData, row: number) => boolean {
  const columns = numberFields(schema, 'others');
  return (x, i) => columns.every(({ place: column }) => Number.isNaN(valueAt(x, i, column)));
}
