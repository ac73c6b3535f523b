/**
 * The least total cost of pairing rows with columns one to one, until either runs out. Rows join
 * one at a time, each along the shortest augmenting path (Jonker and Volgenant).
 */
export function leastAssignmentCost(costs: readonly (readonly number[])[]): number {
  const [rows, cols] = [costs.length, costs[0].length];
  if (rows > cols) return leastAssignmentCost(costs[0].map((_, j) => costs.map((row) => row[j])));
  const rowPrices = new Float64Array(rows);
  // One more column holds the row that is joining.
  const columnPrices = new Float64Array(cols + 1);
  const rowOf = new Int32Array(cols + 1).fill(-1);
  const cameFrom = new Int32Array(cols);
  for (let joining = 0; joining < rows; joining++) {
    const distances = new Float64Array(cols).fill(Infinity);
    const reached = new Uint8Array(cols + 1);
    let column = cols;
    rowOf[column] = joining;
    while (rowOf[column] >= 0) {
      reached[column] = 1;
      const row = rowOf[column];
      let nearest = -1;
      for (let j = 0; j < cols; j++) {
        if (reached[j]) continue;
        const distance = costs[row][j] - rowPrices[row] - columnPrices[j];
        if (distance < distances[j]) [distances[j], cameFrom[j]] = [distance, column];
        const endsSooner = distances[j] === distances[nearest] && rowOf[j] < 0;
        if (nearest < 0 || distances[j] < distances[nearest] || endsSooner) nearest = j;
      }
      const step = distances[nearest];
      for (let j = 0; j <= cols; j++) {
        if (reached[j]) {
          rowPrices[rowOf[j]] += step;
          columnPrices[j] -= step;
        } else distances[j] -= step;
      }
      column = nearest;
    }
    for (; column !== cols; column = cameFrom[column]) rowOf[column] = rowOf[cameFrom[column]];
  }
  return rowOf.subarray(0, cols).reduce((sum, row, j) => sum + (row < 0 ? 0 : costs[row][j]), 0);
}
