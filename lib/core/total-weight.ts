import type { RowWeights } from './weights.js';

/** How many rows there are, if each counts as its weight. */
export function weightOfAll({ rows, weights }: { rows: number; weights?: RowWeights }): number {
  return weights?.total ?? rows;
}

/** The same for some of the rows. */
export function weightOfRows(rows: ArrayLike<number>, weights: RowWeights | undefined): number {
  if (!weights) return rows.length;
  let sum = 0;
  for (let i = 0; i < rows.length; i++) sum += weights.each[rows[i]];
  return sum;
}
