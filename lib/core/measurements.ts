// Targets that are numbers on a scale.
import { argumentError, invalidArgument, notFinite, shapeMismatch } from './errors.js';
import { isList } from './options.js';
import { eachIndex, inChunks, type Steps } from './steps.js';
import { type RowWeights, weightsAmong } from './weights.js';

/** One finite number a row. */
export interface Measurements {
  values: Float64Array;
  /** Where the rows count unequally. */
  weights?: RowWeights;
}

/** What a user may give. The `y` of `readDataset` has this type, and is checked to hold numbers. */
export type MeasuredValues =
  ArrayLike<number | string> | BigInt64Array | BigUint64Array | undefined;

// Beyond these, sums of squares could overflow or vanish.
const [leastSpread, mostSize] = [1e-100, 1e100];

function toNumber(value: unknown, name: string): number {
  const number = typeof value === 'bigint' ? Number(value) : value;
  const remedy = 'Give every row a measurement, or drop the rows that lack one.';
  if (typeof number !== 'number') {
    const other = 'Convert numbers with map(Number). For classes, use fitClassifier.';
    throw argumentError(name, 'a number', value, (value ?? '') === '' ? remedy : other);
  }
  if (!Number.isFinite(number)) throw notFinite(`${name} is ${number}. ${remedy}`);
  if (Math.abs(number) <= mostSize) return number;
  throw argumentError(name, `within ±${mostSize}`, number, 'Use a larger unit.');
}

/** A checked copy of `y`, which must have a value for each of so many rows. */
export function* toMeasurements(y: unknown, rows: number): Steps<Measurements> {
  if (!isList(y)) {
    const remedy = "If readDataset found none, name them with its option 'label' or 'labels'.";
    throw argumentError('y', 'an array of numbers', y, y === undefined ? remedy : undefined);
  }
  if (y.length !== rows)
    throw shapeMismatch(`y has ${y.length} values for ${rows} rows. Give one number a row.`);
  const values = new Float64Array(rows);
  yield* eachIndex(rows, 4, (i) => {
    const value = y[i];
    const isPlain = typeof value === 'number' && Math.abs(value) <= mostSize;
    values[i] = isPlain ? value : toNumber(value, `y[${i}]`);
  });
  return { values };
}

/** `rows` says which rows these are. */
export function* requireSpread({ values }: Measurements, rows: string): Steps {
  let spread = 0;
  yield* eachIndex(
    values.length,
    2,
    (i) => (spread = Math.max(spread, Math.abs(values[i] - values[0]))),
  );
  if (spread >= leastSpread) return;
  throw invalidArgument(
    spread === 0
      ? `y is constant: it is ${values[0]} in ${rows}. A regressor needs values that differ.`
      : `y varies by under ${leastSpread} in ${rows}, too little to compute with. Use a smaller unit.`,
  );
}

export function* measurementsAmong(
  { values: all, weights }: Measurements,
  rows: ArrayLike<number>,
): Steps<Measurements> {
  const values = new Float64Array(rows.length);
  yield* eachIndex(rows.length, 2, (i) => (values[i] = all[rows[i]]));
  return { values, weights: yield* weightsAmong(weights, rows) };
}

/** The weighted mean of `valueOf` over the rows. */
export function* meanOver(
  { values, weights }: Measurements,
  valueOf: (value: number, row: number) => number,
): Steps<number> {
  let sum = 0;
  yield* inChunks(values.length, 8, (begin, end) => {
    for (let i = begin; i < end; i++) sum += (weights?.each[i] ?? 1) * valueOf(values[i], i);
  });
  return sum / (weights?.total ?? values.length);
}

export function* meanOf({ values, weights }: Measurements): Steps<number> {
  // Summing differences keeps the digits of values that lie far from 0.
  const [first] = values;
  return first + (yield* meanOver({ values, weights }, (value) => value - first));
}

export function* meanAndDeviation(y: Measurements): Steps<{ mean: number; deviation: number }> {
  const mean = yield* meanOf(y);
  return { mean, deviation: Math.sqrt(yield* meanOver(y, (value) => (value - mean) ** 2)) };
}
