// The public sets that the classifier is judged on, read in place through the tests' loaders.
import type { Label } from 'fisher-sketch';
import type { Workload } from './workloads.js';

export interface Part {
  X: Workload['X'] | string[];
  y: Label[];
  groups?: string[];
}

export type Split = Record<'train' | 'test', Part>;

type Loader = () => Split | Promise<Split>;

// By a computed path, so that the type checker stays out of the tests.
export const { classifierSets, furtherSets, freshSets } = (await import(
  new URL('../test/support/classifier-sets.ts', import.meta.url).href
)) as Record<'classifierSets' | 'furtherSets' | 'freshSets', Record<string, Loader>>;
export const { textSets } = (await import(
  new URL('../test/support/text-sets.ts', import.meta.url).href
)) as { textSets: Record<string, Loader> };
