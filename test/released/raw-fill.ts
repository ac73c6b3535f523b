import { sum, transpose } from '../support/naive.js';

/** Fills gaps as ad9579b did. Before a root, its raw means made them evidence, so only filled rows give its answers today. */
export function withMeansOf(X) {
  const known = transpose(X).map((column) => column.filter(Number.isFinite));
  const means = known.map((column) => sum(column) / column.length);
  return (rows) =>
    rows.map((row) => row.map((value, j) => (Number.isNaN(value) ? means[j] : value)));
}
