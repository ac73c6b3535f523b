// The training mail as a matrix of all its words, those of the headers too: a very wide sparse workload.
import type { SparseMatrix } from 'fisher-sketch';
import { loadMail } from '../examples/mail.js';

type Row = Map<number, number>;

/** ln(1 + count) for each word, with every row scaled to unit length. */
function toMatrix(rows: Row[], cols: number): SparseMatrix {
  const indptr = new Int32Array(rows.length + 1);
  const indices: number[] = [];
  const data: number[] = [];
  rows.forEach((counts, i) => {
    const weights = [...counts.values()].map(Math.log1p);
    const length = Math.sqrt(weights.reduce((sum, weight) => sum + weight * weight, 0));
    for (const column of counts.keys()) indices.push(column);
    for (const weight of weights) data.push(weight / length);
    indptr[i + 1] = data.length;
  });
  return {
    rows: rows.length,
    cols,
    indptr,
    indices: Int32Array.from(indices),
    data: Float64Array.from(data),
  };
}

export function mailWords(): { X: SparseMatrix; y: string[] } {
  const columns = new Map<string, number>();
  const countWords = (text: string): Row => {
    const counts: Row = new Map();
    for (const word of text.toLowerCase().match(/[a-z]{2,}/g) ?? []) {
      const column = columns.get(word) ?? columns.size;
      columns.set(word, column);
      counts.set(column, (counts.get(column) ?? 0) + 1);
    }
    return counts;
  };
  const { train, test } = loadMail((message) => message);
  const rows = train.texts.map(countWords);
  // The words of the test mail have columns too, which stay empty.
  test.texts.forEach(countWords);
  return { X: toMatrix(rows, columns.size), y: train.labels };
}
