// The public tables of up to about a thousand rows that have numbers only, and no gaps.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readDataset } from 'fisher-sketch';
import { type Matrix, zeros } from '../dist/core/matrix.js';
import { numbered, sharedData } from './real-data.js';
import type { Workload } from './workloads.js';

const mostRows = 1000;

function paths(): string[] {
  const within = (folder: string, pattern: RegExp): string[] =>
    readdirSync(join(sharedData, folder))
      .filter((name) => pattern.test(name))
      .map((name) => join(sharedData, folder, name));
  return [
    ...within('microarray', /\.X\.npy$/),
    ...within('series', /\.X\.npy$/),
    ...within('sets', /^(?!reg-).*\.npz$/),
  ];
}

/** Each as doubles, so that neither side pays for widening. */
export async function* smallSets(): AsyncGenerator<{ name: string } & Workload<Matrix>> {
  for (const path of paths()) {
    const labels = path.endsWith('.npy') ? path.replace('.X.npy', '.y.txt') : undefined;
    const { X: given, y } = await readDataset(path, { labels, missing: 'keep' });
    if (!y || 'indptr' in given || given.rows > mostRows || given.data.some(Number.isNaN)) continue;
    const X = zeros(given.rows, given.cols);
    X.data.set(given.data);
    yield { name: path.replace(/.*(\/|__)|(\.X)?\.np.$/g, ''), X, y: numbered({ X, y }).y };
  }
}
