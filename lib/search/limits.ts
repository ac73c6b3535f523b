// Which candidates a search may try.
import { fitsInMemory } from '../backend/memory.js';
import { argumentError, tooLarge } from '../core/errors.js';
import type { DenseData } from '../core/matrix.js';
import { grouped } from '../core/printable.js';
import type { Steps } from '../core/steps.js';
import { type Columns, type DerivedName, derivedNames } from '../features/columns.js';
import { areCurves, fewestCurveColumns } from '../features/curves.js';
import { mostCopiedValues } from '../features/derived/derivation.js';
import { derivations } from '../features/derived/index.js';
import { quantileCount } from '../features/derived/ranks.js';
import type { ColumnProfile } from '../features/profile.js';
import { type Preprocess, recipeNamed, recipeNames } from '../features/registry.js';
import type { Recipe } from '../features/stage.js';
import { ExternalMatrix } from '../operator/external.js';
import { isSparseRaw, type RawMatrix } from '../operator/viewed.js';
import { mostSearchRows } from './scope.js';

/** The shape of the boundaries between classes: a value of the option `kernel`. */
export type Boundary = 'linear' | 'rbf';

/** The options that decide what is tried. */
export interface LimitOptions {
  preprocess?: 'auto' | Preprocess;
  kernel?: 'auto' | Boundary;
  lambda?: number;
  seed?: number;
  /** One representation in place of the columns; or `'auto'`, for those that suit beside them. */
  derived?: 'auto' | DerivedName;
}

/** What a choice calls a recipe. */
export interface RecipeNames {
  preprocess: Preprocess;
  representation?: DerivedName;
}

export interface NamedRecipe extends Pick<Recipe, 'stages' | 'penalty' | 'credit'> {
  names: RecipeNames;
}

/** The recipes of one representation. RBF is tried on the best of them. */
export interface Family {
  recipes: readonly NamedRecipe[];
  kernels: readonly Boundary[];
  /** What RBF adds to a recipe's penalty. */
  rbfPenalty: number;
}

export interface SearchLimits {
  /** The first recipe of the first is the usual choice. */
  families: readonly Family[];
  lambda: number | undefined;
  /** The representations that the budget ruled out, and why, as the end of a sentence. */
  untried?: { names: readonly DerivedName[]; since: string };
}

type Size = Pick<RawMatrix, 'rows' | 'cols'>;

const usualRbfPenalty = 6;
// An RBF model stores its training rows. Unasked, it may take this many numbers: 134 MB.
const mostRbfEntries = 2 ** 24;
const mostRbfRows = 10_000;
// Among more candidates, fewer rows would choose by luck.
const fewestRowsToDerive = 20;

function scalingsToTry(
  { preprocess = 'auto' }: LimitOptions,
  hasNegative: boolean,
  { isText, isWeighted }: Columns,
): Preprocess[] {
  if (isWeighted && preprocess === 'auto') return ['none'];
  const names = recipeNames.filter((name) => {
    const { triedOn, refusesNegatives } = recipeNamed(name);
    if (refusesNegatives && hasNegative) return false;
    return preprocess === 'auto'
      ? triedOn.includes(isText ? 'texts' : 'numbers')
      : name === preprocess;
  });
  if (names.length > 0) return names;
  const expected = `another than '${preprocess}' where X has negative values`;
  throw argumentError('preprocess', expected, preprocess, "Use 'root' or 'auto'.");
}

export function kernelsToTry({ kernel = 'auto' }: LimitOptions, x: RawMatrix): Boundary[] {
  if (kernel === 'rbf' && x.rows > mostRbfRows) {
    throw tooLarge(
      `X has ${grouped(x.rows)} rows, and kernel: 'rbf' takes up to ${grouped(mostRbfRows)}. Use 'auto', or fewer rows.`,
    );
  }
  if (kernel !== 'auto') return [kernel];
  const entries = isSparseRaw(x) ? x.data.length : x.rows * x.cols;
  return x.rows <= mostSearchRows && entries <= mostRbfEntries ? ['linear', 'rbf'] : ['linear'];
}

function derivedFamily(
  representation: DerivedName,
  { preprocess: named = 'auto', seed = 0, derived }: LimitOptions,
  allowed: readonly Boundary[],
): Family {
  const derivation = derivations[representation];
  const { penalty, credit, triesRbf, rbfPenalty = usualRbfPenalty } = derivation;
  const preprocess = named === 'auto' ? derivation.preprocess : named;
  // Each representation fills its own gaps.
  const scaling = preprocess === 'none' ? [] : recipeNamed(preprocess).stages;
  const keepsRbf =
    derived === 'auto' ? triesRbf === 'unasked' : triesRbf !== 'never' || allowed.length === 1;
  return {
    recipes: derivation.variants(seed).map((own) => ({
      names: { preprocess, representation },
      stages: [...own, ...scaling],
      penalty,
      credit,
    })),
    kernels: allowed.filter((kernel) => keepsRbf || kernel === 'linear'),
    rbfPenalty,
  };
}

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
function* withinBudget(
  x: RawMatrix,
  profile: ColumnProfile,
): Steps<{ names: DerivedName[] } & Pick<SearchLimits, 'untried'>> {
  if (x.rows < fewestRowsToDerive) return { names: [] };
  const since = whyOverBudget(x);
  // Data that is over the budget is not read again, so it may be curves if it has the columns.
  const isCurve = since ? x.cols >= fewestCurveColumns : yield* areCurves(x as DenseData, profile);
  const suited = derivedNames.filter((name) => {
    const { ofCurves, dropsNegatives } = derivations[name];
    return (isCurve || !ofCurves) && !(dropsNegatives && profile.hasNegative);
  });
  if (since) return { names: [], untried: { names: suited, since } };
  const [names, costly] = [true, false].map((isWithin) =>
    suited.filter((name) => x.rows * x.cols <= derivations[name].mostValues === isWithin),
  );
  if (!fitsInMemory(bytesToDerive(x, names)))
    return { names: [], untried: { names: suited, since: 'memory is short' } };
  if (costly.length === 0) return { names };
  return {
    names,
    untried: { names: costly, since: overValues(derivations[costly[0]].mostValues) },
  };
}

/** About the most that these representations add to a search: their rows, and a few matrices of products. */
function bytesToDerive({ rows, cols }: Size, names: readonly DerivedName[]): number {
  let bytes = 6 * 8 * rows ** 2;
  for (const derivation of names.map((name) => derivations[name]))
    bytes += 8 * rows * (derivation.width ?? cols) * derivation.variants(0).length;
  return bytes + 8 * quantileCount * cols;
}

/** The most that a search of dense data spends on representations unasked, whatever its values. */
export function mostBytesToDerive(size: Size): number {
  const { rows, cols } = size;
  const isWithin =
    rows >= fewestRowsToDerive && rows <= mostSearchRows && rows * cols <= mostCopiedValues;
  return isWithin ? bytesToDerive(size, derivedNames) : 0;
}

/** `kernels` are those of `kernelsToTry`. Weighted terms have no `profile`. */
export function* chooseLimits(
  options: LimitOptions,
  input: Columns,
  kernels: readonly Boundary[],
  profile: ColumnProfile | undefined,
): Steps<SearchLimits> {
  const { derived, lambda, preprocess = 'auto' } = options;
  if (derived && derived !== 'auto')
    return { families: [derivedFamily(derived, options, kernels)], lambda };
  const recipes = scalingsToTry(options, profile?.hasNegative ?? false, input).map((name) => ({
    ...recipeNamed(name),
    names: { preprocess: name },
  }));
  const ofColumns = { recipes, kernels, rbfPenalty: usualRbfPenalty };
  if (!derived || !profile || preprocess !== 'auto') return { families: [ofColumns], lambda };
  const { names, untried } = yield* withinBudget(input.x, profile);
  const others = names.map((name) => derivedFamily(name, options, kernels));
  return {
    families: [ofColumns, ...others.filter((family) => family.kernels.length > 0)],
    lambda,
    untried,
  };
}
