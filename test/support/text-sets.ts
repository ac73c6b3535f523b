// The public sets of short texts, each with its fixed split.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { fixedSplit, sharedData } from './shared-data.js';

function load(name: string) {
  const rows = gunzipSync(readFileSync(join(sharedData, `sets/text__${name}.tsv.gz`)))
    .toString()
    .split('\n')
    .slice(1, -1)
    .map((line) => line.split('\t'))
    // These stand for no class.
    .filter(([label]) => label !== 'oos');
  const part = (some) => ({ X: some.map((row) => row[1]), y: some.map((row) => row[0]) });
  if (rows[0][2] === '') return fixedSplit(part(rows));
  const [train, test] = ['train', 'test'].map((split) =>
    part(rows.filter((row) => row[2] === split)),
  );
  return { train, test };
}

export const textSets = Object.fromEntries(
  ['banking77', 'clinc150', 'chinese-waimai', 'sst2'].map((name) => [name, () => load(name)]),
);

/** The first `count` rows of each class. */
export function firstOfEach({ X, y }, count: number) {
  const seen = new Map();
  const rows = [...y.keys()].filter(
    (i) => seen.set(y[i], (seen.get(y[i]) ?? 0) + 1).get(y[i]) <= count,
  );
  return { X: rows.map((i) => X[i]), y: rows.map((i) => y[i]) };
}
