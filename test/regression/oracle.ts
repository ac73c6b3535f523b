// Ridge regression by plain loops, and invented data for it.
import { seeded } from '../support/generate.js';
import {
  build,
  dot,
  minusRow,
  plusRidge,
  range,
  solve,
  sum,
  times,
  transpose,
} from '../support/naive.js';

export const mean = (values) => sum([...values]) / values.length;
export const rmseOf = (a, b) => Math.sqrt(mean(Array.from(a, (value, i) => (value - b[i]) ** 2)));
export const coverageOf = ({ lower, upper }, y) =>
  mean(y.map((value, i) => Number(value >= lower[i] && value <= upper[i])));

/** Over so many seeds. */
export async function meanCoverage(count, coverOnce) {
  const shares = [];
  for (const seed of range(count)) shares.push(await coverOnce(seed + 1));
  return mean(shares);
}

/** The first rows train, and the others test. */
export const split = ({ X, y }, count) => ({
  X: X.slice(0, count),
  y: y.slice(0, count),
  test: { X: X.slice(count), y: y.slice(count) },
});

/** A sum of the first five columns, with noise. The values are exact in Float32. */
export function linearData({
  rows = 30,
  cols = 60,
  density = 1,
  noise = 0.3,
  seed = 1,
  fresh = 10,
} = {}) {
  const { normal, uniform } = seeded(seed);
  const draw = (count) => {
    const X = build(count, cols, (_, j) =>
      uniform() < density ? Math.fround((1 + (j % 3)) * normal() + 2) : 0,
    );
    return {
      X,
      y: X.map(
        (row) => 100 + dot([3, -2, 1, 1, -1].slice(0, cols), row.slice(0, 5)) + noise * normal(),
      ),
    };
  };
  return { ...draw(rows), test: draw(fresh) };
}

/** The height of one peak, under a wandering baseline and another peak. */
export function peaks({ rows = 60, cols = 80, seed = 1, wander = 50 } = {}) {
  const { normal, uniform } = seeded(seed);
  const y = range(rows).map(() => 10 * uniform());
  const X = y.map((height) => {
    const [other, ...waves] = range(41).map(normal);
    const baseline = (t) =>
      sum(waves.map((size, k) => wander * size * Math.cos((k * t) / 200 + k)));
    const peak = (t, at) => Math.exp(-(((t - at) / 2) ** 2));
    return range(cols).map(
      (t) => baseline(t) + height * peak(t, 40) + other * peak(t, 20) + 0.01 * normal(),
    );
  });
  return { X, y };
}

/** Gives a function that predicts. The intercept is free, and the smaller of the two systems is solved. */
export function naiveRidge(X, y, lambda, weights = y.map(() => 1)) {
  const meanOf = (values) => dot(values, weights) / sum(weights);
  const [centre, level] = [transpose(X).map(meanOf), meanOf(y)];
  const A = minusRow(X, centre).map((row, i) => row.map((value) => value * Math.sqrt(weights[i])));
  const [At, b] = [transpose(A), y.map((value, i) => [(value - level) * Math.sqrt(weights[i])])];
  const w =
    X.length < centre.length
      ? times(At, solve(plusRidge(times(A, At), lambda), b))
      : solve(plusRidge(times(At, A), lambda), times(At, b));
  return (rows) => minusRow(rows, centre).map((row) => level + dot(row, w.flat()));
}

/** Each row's target less its prediction by a fit without its group. */
export function residualsByRefitting(
  X,
  y,
  lambda,
  { groups = range(y.length), weights = undefined } = {},
) {
  const residuals = [];
  for (const group of new Set(groups)) {
    const others = (list) => list?.filter((_, i) => groups[i] !== group);
    const predict = naiveRidge(others(X), others(y), lambda, others(weights));
    for (const i of range(y.length))
      if (groups[i] === group) residuals[i] = y[i] - predict([X[i]])[0];
  }
  return residuals;
}
