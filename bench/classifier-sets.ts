// The public sets that the classifier is judged on, read in place through the tests' loaders.
import type { Label } from 'fisher-sketch';
import type { Workload } from './workloads.js';

export interface Part {
  X: Workload['X'] | string[];
  y: Label[];
  groups?: string[];
}

type Loader = () => { train: Part; test: Part } | Promise<{ train: Part; test: Part }>;

// By a computed path, so that the type checker stays out of the tests.
export const { classifierSets, furtherSets } = (await import(
  new URL('../test/support/classifier-sets.ts', import.meta.url).href
)) as Record<'classifierSets' | 'furtherSets', Record<string, Loader>>;
export const { textSets } = (await import(
  new URL('../test/support/text-sets.ts', import.meta.url).href
)) as { textSets: Record<string, Loader> };
