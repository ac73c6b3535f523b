// How reading Parquet grows with its columns and its rows. Each read has a process of its own.
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ColumnSource, parquetWriteBuffer } from 'hyparquet-writer';
import { type Read, readWithOurs } from '../measured-read.js';
import type { Row, Suite } from '../suite.js';
import { median } from '../timing.js';

type Shape = [rows: number, cols: number];

const shapes: Shape[] = [
  [50, 10_000],
  [50, 100_000],
  [10_000, 50],
  [100_000, 50],
];

/** What pandas notes about every column, which is most of a wide file's footer. */
function pandasNote(names: string[]): string {
  const types = { pandas_type: 'float64', numpy_type: 'float64', metadata: null };
  const columns = names.map((name) => ({ name, field_name: name, ...types }));
  return JSON.stringify({ index_columns: [], columns });
}

/** Writes doubles and a label in one row group, as pandas would, and returns the doubles' sum. */
function write(path: string, [rows, cols]: Shape): number {
  let sum = 0;
  const columnData = Array.from({ length: cols }, (_, j): ColumnSource => {
    const data = new Float64Array(rows).map((_, i) => ((i * cols + j + 1) * Math.SQRT2) % 1);
    for (const value of data) sum += value;
    return { name: `g${j}`, data, type: 'DOUBLE', encoding: 'RLE_DICTIONARY' };
  });
  const labels = Array.from({ length: rows }, (_, i) => 'ab'[i % 2]);
  columnData.push({ name: 'label', data: labels, type: 'STRING' });
  const kvMetadata = [{ key: 'pandas', value: pandasNote(columnData.map(({ name }) => name)) }];
  const bytes = parquetWriteBuffer({ columnData, kvMetadata, rowGroupSize: rows });
  writeFileSync(path, new Uint8Array(bytes));
  return sum;
}

function measure(path: string, shape: Shape, rounds: number): Row {
  const sum = write(path, shape);
  const reads = Array.from({ length: rounds }, () => readWithOurs(path));
  if (!reads.every((read) => Math.abs(read.sum / sum - 1) < 1e-9))
    throw new Error(`${shape.join('×')} was not read as it was written`);
  const all = (figure: keyof Read): number[] => reads.map((read) => read[figure]);
  const cells = shape[0] * shape[1];
  return {
    'rows × columns': shape.join('×'),
    'file MB': statSync(path).size / 1e6,
    seconds: median(all('seconds')),
    'ns a cell': (1e9 * median(all('seconds'))) / cells,
    'matrix MB': (8 * cells) / 1e6,
    'peak MB': Math.max(...all('peak')) / 1e6,
    'longest stall ms': 1000 * median(all('stall')),
  };
}

export const suite: Suite = {
  slow: true,
  run({ smoke, only = '' }) {
    const folder = mkdtempSync(join(tmpdir(), 'fisher-parquet-'));
    const chosen = smoke ? [[20, 30] as Shape] : shapes;
    try {
      const rows = chosen
        .filter((shape) => shape.join('×').includes(only))
        .map((shape) => measure(join(folder, 'data.parquet'), shape, smoke ? 1 : 3));
      const title =
        'Reading Parquet: time and stalls (median of three), and the growth of peak memory';
      return Promise.resolve([
        {
          title,
          rows,
          highlights: [
            {
              what: 'The longest stall in reading up to 100,000 rows or columns',
              column: 'longest stall ms',
              unit: ' ms',
              atMost: 50,
            },
          ],
        },
      ]);
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};
