// Public data for the benchmarks, read in place through the tests' loaders.
import { mailWords } from './mail-words.js';
import type { Workload } from './workloads.js';

interface Labelled {
  X: Workload['X'];
  y: (string | number)[];
}

interface Loaders {
  hasSharedData: boolean;
  sharedData: string;
  yaleGroups: number[][];
  loadYale(people: number[], shrink?: number): Labelled;
  loadOrl(): Labelled;
  loadMicroarray(name: string): Labelled;
  loadLibsvm(file: string, cols: number): Labelled;
}

// By a computed path, so that the type checker stays out of the tests.
const loaders = (await import(
  new URL('../test/support/shared-data.ts', import.meta.url).href
)) as Loaders;

export function numbered({ X, y }: Labelled): Workload {
  const classes = [...new Set(y)];
  return { X, y: Int32Array.from(y, (label) => classes.indexOf(label)) };
}

export const { hasSharedData, sharedData, yaleGroups } = loaders;

export const realData = {
  orl: () => numbered(loaders.loadOrl()),
  nakayama: () => numbered(loaders.loadMicroarray('nakayama')),
  reuters: () => numbered(loaders.loadLibsvm('reuters.train.svm.gz', 8315)),
  yale: (people: number[], shrink?: number) => numbered(loaders.loadYale(people, shrink)),
  mail: () => numbered(mailWords()),
};
