// Invented files with the names that the docs' commands use.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const rows = Array.from({ length: 30 }, (_, i) => i);
const columns = Array.from({ length: 400 }, (_, j) => j);

const valuesOf = (i) => columns.map((j) => Math.sin((i + 1) * (j + 2) ** 2) + (j < 40 ? i % 2 : 0));

function table(label) {
  const lines = rows.map((i) => [`s${i}`, ...valuesOf(i), i % 2 ? 'yes' : 'no'].join());
  return [['id', ...columns.map((j) => `g${j}`), label].join(), ...lines].join('\n');
}

// Each sample was measured twice.
const spectra = [
  ['sample', 'fat', ...columns.map((j) => `g${j}`)].join(),
  ...rows.map((i) => [`s${i >> 1}`, 10.5 + (i >> 1), ...valuesOf(i)].join()),
].join('\n');

const tagged = [
  "@relation 'tags: -C 2'",
  '@attribute odd {0,1}',
  '@attribute even {0,1}',
  ...columns.map((j) => `@attribute f${j} numeric`),
  '@data',
  ...rows.map((i) => [i % 2, 1 - (i % 2), ...valuesOf(i)].join()),
].join('\n');

function npy() {
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows.length}, ${columns.length}), }`;
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(0x75)}\n`, 'latin1');
  return Buffer.concat([start, Buffer.from(Float64Array.from(rows.flatMap(valuesOf)).buffer)]);
}

export function writeSamples(folder) {
  const files = {
    'tumours.csv': table('diagnosis'),
    'new.csv': table('diagnosis'),
    'genes.csv': table('diagnosis'),
    'north.csv': table('fault'),
    'spectra.csv': spectra,
    'south.npy': npy(),
    'east.npy': npy(),
    'south.txt': rows.map((i) => i % 2).join('\n'),
    'yeast-train.arff': tagged,
    'yeast-test.arff': tagged,
  };
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
}
