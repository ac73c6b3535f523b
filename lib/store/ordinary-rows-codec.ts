// What `familiarity` compares new rows with. No prediction needs it, so a reader of any version may pass it over.
import * as is from '../core/checks.js';
import type { OrdinaryRows } from '../methods/tuned/familiarity/signs.js';
import { type ModelParts, nested, type StoredModel } from './codec.js';

const scale = { centre: is.finiteNumber, spread: is.positiveNumber };
const rawChecks = {
  smallest: is.nonNegativeNumber,
  usual: is.nonNegativeNumber,
  largest: is.nonNegativeNumber,
  hasNegative: is.trueOrFalse,
  mostOutliers: (value: unknown = 0, name: string) => is.nonNegativeNumber(value, name),
};

export function encodeOrdinaryRows(ordinary: OrdinaryRows | undefined): ModelParts {
  if (!ordinary) return { fields: {}, tensors: {} };
  const { strangeness, means, ...fields } = ordinary;
  return nested('ordinary', { fields, tensors: { strangeness, means } });
}

/** `cols` is the width of a row after the stages, but before any RBF. */
export function decodeOrdinaryRows(
  whole: StoredModel,
  classes: number,
  cols: number,
): OrdinaryRows | undefined {
  if (!whole.has('ordinary')) return undefined;
  const stored = whole.part('ordinary');
  const ordinary: OrdinaryRows = {
    strangeness: stored.vector('strangeness'),
    blankShare: stored.field('blankShare', is.nonNegativeNumber),
  };
  for (const sign of ['doubt', 'novelty'] as const)
    if (stored.has(sign)) ordinary[sign] = stored.field(sign, is.fieldsOf(scale));
  if (stored.has('miss') || ordinary.doubt)
    ordinary.miss = stored.field('miss', is.fieldsOf(scale));
  if (stored.has('far') || stored.has('means') || !ordinary.miss) {
    ordinary.far = stored.field('far', is.fieldsOf({ ...scale, floor: is.positiveNumber }));
    ordinary.means = stored.matrix('means', classes);
  }
  if (stored.has('raw')) ordinary.raw = stored.field('raw', is.fieldsOf(rawChecks));
  const { strangeness, blankShare, means: { cols: folded } = { cols } } = ordinary;
  const rises = strangeness.every((level, k) => k === 0 || level >= strangeness[k - 1]);
  stored.require(
    rises && strangeness.length > 0 && blankShare <= 1 && folded > 0 && folded <= cols,
    'its record of ordinary rows is malformed',
  );
  return ordinary;
}
