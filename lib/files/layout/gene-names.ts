// A gene has an id and a symbol. A file or a model may go by either.
import type { Contents, ModelInputs } from '../read-job.js';
import { pairNames } from '../../predict/names/pair-names.js';
import { firstRepeat } from './suspects.js';

/** Symbols repeat. Scanpy then writes TBCE, TBCE-1, TBCE-2; Seurat's TBCE.1 is that in R's spelling. */
export function numberRepeats(names: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    const count = counts.get(name) ?? 0;
    counts.set(name, count + 1);
    return count === 0 ? name : `${name}-${count}`;
  });
}

/** The file's other names for its features, if more of the model's features are among those. */
export function betterNames(
  { featureNames = [], featureAliases }: Contents,
  wanted: NonNullable<ModelInputs['featureNames']>,
): string[] | undefined {
  if (!featureAliases) return undefined;
  const found = pairNames(featureNames, wanted).partners.size;
  if (found === wanted.length) return undefined;
  const aliases =
    firstRepeat(wanted) === undefined ? numberRepeats(featureAliases) : featureAliases;
  return pairNames(aliases, wanted).partners.size > found ? aliases : undefined;
}
