// Public data, read in place. These loaders are independent of the library's own readers.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

export const sharedData = fileURLToPath(new URL('../../../shared/data', import.meta.url));
export const hasSharedData = existsSync(sharedData);
if (!hasSharedData && process.env.CI === 'true')
  throw new Error(`CI needs the public data in ${sharedData}`);

export function loadOrl() {
  const cols = 92 * 112;
  const data = new Float64Array(400 * cols);
  const y: number[] = [];
  for (let person = 1; person <= 40; person++) {
    for (let photo = 1; photo <= 10; photo++) {
      const pixels = readFileSync(join(sharedData, `orl/s${person}/${photo}.pgm`)).subarray(-cols);
      pixels.forEach((pixel, j) => (data[y.length * cols + j] = pixel / 255));
      y.push(person);
    }
  }
  return { X: { rows: 400, cols, data }, y };
}

export function loadMicroarray(name: string) {
  const bytes = readFileSync(join(sharedData, `microarray/${name}.X.npy`));
  const start = 10 + bytes.readUInt16LE(8);
  const header = bytes.toString('latin1', 10, start);
  if (!header.includes("'<f8'") || !header.includes('False'))
    throw new Error(`Unexpected NPY header: ${header}`);
  const [rows, cols] = /\((\d+), (\d+)\)/.exec(header)!.slice(1).map(Number);
  const data = new Float64Array(Uint8Array.from(bytes.subarray(start)).buffer);
  const y = readFileSync(join(sharedData, `microarray/${name}.y.txt`), 'utf8')
    .trim()
    .split('\n');
  return { X: { rows, cols, data }, y };
}

export function loadLibsvm(file: string, cols: number) {
  const bytes = readFileSync(join(sharedData, 'text', file));
  const lines = (file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().trim().split('\n');
  const [indptr, indices, data, y]: number[][] = [[0], [], [], []];
  for (const line of lines) {
    const [label, ...pairs] = line.trim().split(/\s+/);
    y.push(Number(label));
    for (const [index, value] of pairs.map((pair) => pair.split(':').map(Number))) {
      indices.push(index - 1);
      data.push(value);
    }
    indptr.push(data.length);
  }
  const X = {
    rows: y.length,
    cols,
    data: Float64Array.from(data),
    indptr: Int32Array.from(indptr),
    indices: Int32Array.from(indices),
  };
  return { X, y };
}

function pickRows(X, rows: number[]) {
  if (Array.isArray(X)) return rows.map((i) => X[i]);
  const extents = rows.map((i) =>
    X.indptr ? [X.indptr[i], X.indptr[i + 1]] : [i * X.cols, (i + 1) * X.cols],
  );
  const indptr = new Int32Array(rows.length + 1);
  extents.forEach(([from, to], i) => (indptr[i + 1] = indptr[i] + to - from));
  const gather = (source) => {
    const out = new source.constructor(indptr[rows.length]);
    extents.forEach(([from, to], i) => out.set(source.subarray(from, to), indptr[i]));
    return out;
  };
  const dense = { rows: rows.length, cols: X.cols, data: gather(X.data) };
  return X.indptr ? { ...dense, indptr, indices: gather(X.indices) } : dense;
}

/**
 * Within each class, the rows whose number modulo 5 is 1 or 3 are for testing. With groups, the same
 * rule picks whole groups, by their first row's class.
 */
export function fixedSplit({ X, y, groups = undefined }) {
  const [seen, partOfGroup] = [new Map(), new Map()];
  const parts: Record<string, number[]> = { train: [], test: [] };
  y.forEach((label, i) => {
    const group = groups?.[i] ?? i;
    if (!partOfGroup.has(group)) {
      const number = seen.get(label) ?? 0;
      seen.set(label, number + 1);
      partOfGroup.set(group, [1, 3].includes(number % 5) ? 'test' : 'train');
    }
    parts[partOfGroup.get(group)].push(i);
  });
  return {
    train: takeRows({ X, y, groups }, parts.train),
    test: takeRows({ X, y, groups }, parts.test),
  };
}

export function takeRows({ X, y, groups }, rows: number[]) {
  return {
    X: pickRows(X, rows),
    y: rows.map((i) => y[i]),
    ...(groups && { groups: rows.map((i) => groups[i]) }),
  };
}

export const yaleGroups = [
  [1, 2, 3, 4],
  [5, 6, 7, 8],
  [2, 5, 9, 10],
  [1, 3, 6, 10],
  [3, 4, 7, 9],
];

/** 64 pictures of each person, with each square of `shrink` pixels a side added into one. */
export function loadYale(people: number[], shrink = 1) {
  const [width, cols] = [168 / shrink, (168 * 192) / shrink ** 2];
  const data = new Float64Array(64 * people.length * cols);
  const y: number[] = [];
  for (const person of people) {
    const folder = join(sharedData, `yaleb/yaleB${String(person).padStart(2, '0')}`);
    for (const name of readdirSync(folder).sort()) {
      const pixels = readFileSync(join(folder, name)).subarray(-168 * 192);
      for (let at = 0; at < pixels.length; at++) {
        const place = Math.floor(at / 168 / shrink) * width + Math.floor((at % 168) / shrink);
        data[y.length * cols + place] += pixels[at] / 255;
      }
      y.push(person);
    }
  }
  return { X: { rows: y.length, cols, data }, y };
}
