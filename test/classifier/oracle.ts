// The classifier's formulas, by refitting with textbook algebra.
import {
  build,
  centered,
  columnMeans,
  dot,
  minusRow,
  plusRidge,
  range,
  solve,
  sum,
  times,
  transpose,
} from '../support/naive.js';

/** Regularised LDA, fitted to `kept` in the space of the columns. The priors are given. */
export function ldaScores(X, y, kept: number[], lambda: number, priors: number[], rows) {
  const own = kept.map((i) => X[i]);
  const mean = columnMeans(own);
  const means = priors.map((_, k) => columnMeans(own.filter((_, i) => y[kept[i]] === k)));
  const deviations = own.map((row, i) => row.map((value, j) => value - means[y[kept[i]]][j]));
  const within = plusRidge(times(transpose(deviations), deviations), lambda);
  const centres = minusRow(means, mean);
  const weights = transpose(solve(within, transpose(centres)));
  return minusRow(rows, mean).map((row) =>
    weights.map(
      (w, k) => kept.length * (dot(w, row) - dot(w, centres[k]) / 2) + Math.log(priors[k]),
    ),
  );
}

export const lessBest = (scores: number[]) => scores.map((score) => score - Math.max(...scores));

export const sharesOf = (y: number[]) =>
  range(Math.max(...y) + 1).map((k) => y.filter((label) => label === k).length / y.length);

/** Each view of the documentation, learnt from `X` and applied to `rows`. NaN is a gap. */
export function viewed(name: string, X, rows) {
  // A gap stands at its column's mean after the root, where one is taken.
  const power = ['root', 'tfidf'].includes(name) ? 0.5 : 1;
  const raised = (value, exponent) => Math.sign(value) * Math.abs(value) ** exponent;
  const means = transpose(X).map((column) => {
    const known = column.filter((value) => !Number.isNaN(value));
    return raised(sum(known.map((value) => raised(value, power))) / known.length || 0, 1 / power);
  });
  const fill = (some) =>
    some.map((row) => row.map((value, j) => (Number.isNaN(value) ? means[j] : value)));
  const columns = transpose(fill(X));
  const sd = transpose(centered(fill(X))).map((column) =>
    Math.sqrt(dot(column, column) / X.length),
  );
  const idf = columns.map(
    (column) => 1 + Math.log((1 + X.length) / (1 + column.filter(Boolean).length)),
  );
  const entry = {
    none: (x) => x,
    pareto: (x, j) => x / Math.sqrt(sd[j]),
    root: (x) => Math.sign(x) * Math.sqrt(Math.abs(x)),
    tfidf: (x, j) => Math.sqrt(x) * idf[j],
    standardize: (x, j) => x / sd[j],
  }[name];
  const filled = fill(rows);
  const out = build(rows.length, sd.length, (i, j) => (sd[j] > 1e-12 ? entry(filled[i][j], j) : 0));
  return name === 'tfidf'
    ? out.map((row) => row.map((value) => value / (Math.hypot(...row) || 1)))
    : out;
}

export function meanLogLoss(model, { cols, data }, y) {
  return (
    -sum(y.map((label, i) => Math.log(data[i * cols + model.classes.indexOf(label)]))) / y.length
  );
}
