// readDataset beside NumPy's and scikit-learn's readers. Each read has a process of its own.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Read, readWith, readWithOurs } from '../measured-read.js';
import { npyBytes } from '../npy.js';
import { pythonWith } from '../python.js';
import type { BenchOptions, Row, Suite } from '../suite.js';
import { median } from '../timing.js';

interface Workload {
  name: string;
  extension: 'csv' | 'svm' | 'npy';
  rows: number;
  /** Values in a row. */
  cols: number;
  digits?: number;
}

const peers = { csv: 'numpy.loadtxt', svm: 'load_svmlight_file', npy: 'numpy.load' };

function workloads({ smoke, full }: BenchOptions): Workload[] {
  const all: Workload[] = [
    { name: 'wide CSV', extension: 'csv', rows: full ? 560 : 112, cols: 100_000, digits: 6 },
    { name: 'tall CSV', extension: 'csv', rows: 200_000, cols: 50, digits: 6 },
    { name: 'CSV, 17 digits', extension: 'csv', rows: 400, cols: 10_000, digits: 17 },
    { name: 'LIBSVM', extension: 'svm', rows: 50_000, cols: 100, digits: 6 },
    { name: 'NPY', extension: 'npy', rows: full ? 3750 : 500, cols: 100_000 },
  ];
  return smoke ? all.slice(2).map((each) => ({ ...each, rows: 20, cols: 30 })) : all;
}

/** A few different rows, over and over: formatting every number would take longer than the race. */
function* contents({ extension, rows, cols, digits }: Workload): Generator<Uint8Array> {
  const value = (i: number, j: number): number => ((i * cols + j + 1) * Math.SQRT2) % 1;
  const line = (start: string, between: string, cell: (j: number) => string): Buffer =>
    Buffer.from(`${start}${Array.from({ length: cols }, (_, j) => cell(j)).join(between)}\n`);
  const row = (i: number): Uint8Array => {
    const text = (j: number): string => value(i, j).toFixed(digits);
    if (extension === 'csv') return line('', ',', text);
    if (extension === 'svm')
      return line(`${i % 2} `, ' ', (j) => `${1 + 500 * j + (i % 500)}:${text(j)}`);
    return new Uint8Array(new Float64Array(cols).map((_, j) => value(i, j)).buffer);
  };
  if (extension === 'csv') yield line('', ',', (j) => `g${j}`);
  if (extension === 'npy') {
    const [header] = npyBytes({ rows, cols, data: new Float64Array() });
    yield header;
  }
  const different = Array.from({ length: Math.min(rows, Math.ceil(4e5 / cols)) }, (_, i) => row(i));
  for (let done = 0; done < rows; done += different.length)
    yield Buffer.concat(different.slice(0, rows - done));
}

async function compare(
  workload: Workload,
  path: string,
  { smoke, full }: BenchOptions,
): Promise<Row> {
  const { name, extension, rows, cols } = workload;
  // The system would write gigabytes out while the reads are timed.
  await writeFile(path, contents(workload), { flush: full });
  const python = pythonWith(extension === 'svm' ? 'sklearn' : 'numpy');
  const [ours, peer]: Read[][] = [[], []];
  // A new process has nothing to warm up, and the file is in the page cache from its writing.
  for (let round = 0; round < (smoke ? 1 : 3); round++) {
    ours.push(readWithOurs(path));
    peer.push(readWith([python, '-B'], 'peers/read_file.py', path));
    if (!(Math.abs(ours[round].sum / peer[round].sum - 1) < 1e-9))
      throw new Error(`The readers disagree on ${name}`);
  }
  const all = (reads: Read[], figure: keyof Read): number[] => reads.map((read) => read[figure]);
  const times = { ours: median(all(ours, 'seconds')), peer: median(all(peer, 'seconds')) };
  const megabytes = statSync(path).size / 1e6;
  rmSync(path);
  return {
    file: `${name}, ${rows}×${cols}`,
    MB: megabytes,
    peer: peers[extension],
    'our MB/s': megabytes / times.ours,
    'peer MB/s': megabytes / times.peer,
    'times the peer': times.peer / times.ours,
    'matrix MB': (rows * cols * (extension === 'svm' ? 12 : 8)) / 1e6,
    'our peak MB': Math.max(...all(ours, 'peak')) / 1e6,
    'peer peak MB': Math.max(...all(peer, 'peak')) / 1e6,
    'longest stall ms': 1000 * median(all(ours, 'stall')),
  };
}

export const suite: Suite = {
  slow: true,
  async run(options) {
    const folder = mkdtempSync(join(tmpdir(), 'fisher-reading-'));
    const rows: Row[] = [];
    try {
      for (const workload of workloads(options).filter(({ name }) =>
        name.includes(options.only ?? ''),
      ))
        rows.push(await compare(workload, join(folder, `data.${workload.extension}`), options));
    } finally {
      rmSync(folder, { recursive: true });
    }
    return [
      {
        title: 'Reading files: speed (median of three), the growth of peak memory, and stalls',
        rows,
        highlights: [
          {
            what: 'Reading CSV and LIBSVM, against NumPy and scikit-learn',
            column: 'times the peer',
            unit: '×',
            rows: rows.filter(({ peer }) => peer !== peers.npy),
          },
          {
            what: 'Reading NPY, against NumPy',
            column: 'times the peer',
            unit: '×',
            rows: rows.filter(({ peer }) => peer === peers.npy),
            atLeast: 1,
          },
        ],
      },
    ];
  },
};
