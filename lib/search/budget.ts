// Which representations a search can afford to try unasked.
import { fitsInMemory } from '../backend/memory.js';
import type { DenseData } from '../core/matrix.js';
import { grouped } from '../core/printable.js';
import type { Steps } from '../core/steps.js';
import { weightOfAll } from '../core/total-weight.js';
import type { DerivedName } from '../features/columns.js';
import { areCurves, fewestCurveColumns } from '../features/curves.js';
import { mostCopiedValues } from '../features/derived/derivation.js';
import { quantileCount } from '../features/derived/ranks.js';
import type { ColumnProfile } from '../features/profile.js';
import { ExternalMatrix } from '../operator/external.js';
import { isSparseRaw, type RawMatrix } from '../operator/viewed.js';
import { mostSearchRows } from './scope.js';
import { type SearchStyle, usualStyle } from './style.js';

/** The representations that the budget ruled out. */
export interface Untried {
  names: readonly DerivedName[];
  /** Why, as the end of a sentence. */
  since: string;
}

type Size = Pick<RawMatrix, 'rows' | 'cols'>;

// Among more candidates, fewer rows would choose by luck.
const fewestRowsToDerive = 20;

/** Why no representation is tried unasked, if none is. */
function whyOverBudget(x: RawMatrix): string | undefined {
  if (isSparseRaw(x)) return 'X is sparse, and would need a dense copy';
  if (x instanceof ExternalMatrix) return 'X is on disk, and would need a copy in memory';
  if (x.rows > mostSearchRows) return `X has over ${grouped(mostSearchRows)} rows`;
  return x.rows * x.cols > mostCopiedValues ? overValues(mostCopiedValues) : undefined;
}

function overValues(most: number): string {
  return `X has over ${grouped(most)} values`;
}

/** The representations to try unasked. */
export function* withinBudget(
  x: RawMatrix,
  profile: ColumnProfile,
  { derivations, unasked }: SearchStyle,
): Steps<{ names: DerivedName[]; untried?: Untried }> {
  if (weightOfAll(profile) < fewestRowsToDerive) return { names: [] };
  const since = whyOverBudget(x);
  // Data that is over the budget is not read again, so it may be curves if it has the columns.
  const isCurve = since ? x.cols >= fewestCurveColumns : yield* areCurves(x as DenseData, profile);
  const suited = unasked.filter((name) => {
    const { ofCurves, dropsNegatives } = derivations[name];
    return (isCurve || !ofCurves) && !(dropsNegatives && profile.hasNegative);
  });
  if (since) return { names: [], untried: { names: suited, since } };
  const isCostly = (name: DerivedName): boolean => x.rows * x.cols > derivations[name].mostValues;
  const [names, costly] = [suited.filter((name) => !isCostly(name)), suited.filter(isCostly)];
  const ofProducts = 6 * 8 * x.rows ** 2;
  if (!fitsInMemory(bytesToDerive(x, names, derivations) + ofProducts))
    return { names: [], untried: { names: suited, since: 'memory is short' } };
  if (costly.length === 0) return { names };
  return {
    names,
    untried: { names: costly, since: overValues(derivations[costly[0]].mostValues) },
  };
}

/** About the most that these representations add to a search: their rows, and the ranks' quantiles. */
function bytesToDerive(
  { rows, cols }: Size,
  names: readonly DerivedName[],
  derivations: SearchStyle['derivations'],
): number {
  let bytes = 8 * quantileCount * cols;
  for (const derivation of names.map((name) => derivations[name]))
    bytes += 8 * rows * (derivation.width ?? cols) * derivation.variants(0).length;
  return bytes;
}

/** The most that a search of dense data spends on representations unasked, whatever its values. */
export function mostBytesToDerive(size: Size, { derivations, unasked } = usualStyle): number {
  const { rows, cols } = size;
  const isWithin =
    rows >= fewestRowsToDerive && rows <= mostSearchRows && rows * cols <= mostCopiedValues;
  return isWithin ? bytesToDerive(size, unasked, derivations) : 0;
}
