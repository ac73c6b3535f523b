// 10x Genomics lists each feature's id, symbol and kind. Counts of different kinds do not mix.
import { describe } from '../../core/errors.js';
import { counted, grouped, listNames } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import type { ReadJob } from '../read-job.js';
import { type Held, keepColumns } from './chosen-features.js';

export interface FeatureList {
  ids: string[];
  symbols?: string[];
  /** Such as "Gene Expression", "Antibody Capture" or "Peaks". */
  kinds?: string[];
}

const genes = 'Gene Expression';

/** Names the features, and keeps those of the `wanted` kind, or else the genes. */
export function* withFeatureList(
  counts: Held,
  { ids, symbols, kinds = [] }: FeatureList,
  wanted: string | undefined,
  file: string,
  { training, notes }: ReadJob,
): Steps<Held> {
  const contents = { ...counts, featureNames: ids, featureAliases: symbols };
  const sizes = new Map<string, number>();
  yield* eachIndex(kinds.length, 16, (j) => sizes.set(kinds[j], (sizes.get(kinds[j]) ?? 0) + 1));
  const named = [...sizes.keys()].find((kind) => kind.toLowerCase() === wanted?.toLowerCase());
  // A model repeats the array of its training file, which may have been of another format.
  if (wanted !== undefined && named === undefined && wanted !== training?.layout.array) {
    const remedy = sizes.size > 0 ? `It has ${listNames([...sizes.keys()])}.` : 'Leave it out.';
    throw badFile(file, `there is no ${describe(wanted)} for ${option('array')}. ${remedy}`);
  }
  const kept = named ?? genes;
  if (sizes.size < 2 || !sizes.has(kept) || training?.cols === ids.length) return contents;
  // A model may have features of several kinds. An antibody can share a gene's symbol, so that does not count.
  const keptSymbols = new Set(symbols?.filter((_, j) => kinds[j] === kept));
  const trained = new Set(training?.featureNames);
  const isKept = (j: number): boolean =>
    kinds[j] === kept || (trained.has(ids[j]) && !keptSymbols.has(ids[j]));
  const others = [...sizes].filter(([kind]) => kind !== kept);
  const tally = others.slice(0, 6).map(([kind, size]) => `${describe(kind)} (${grouped(size)})`);
  if (!training)
    notes.push(
      `Read the ${counted(sizes.get(kept) ?? 0, 'feature')} of ${describe(kept)}, and left out ${tally.join(' and ')}. For another kind, pass ${option('array')}.`,
    );
  return yield* keepColumns(contents, isKept);
}
