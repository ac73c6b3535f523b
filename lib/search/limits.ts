// Which candidates a search may try.
import { argumentError, tooLarge } from '../core/errors.js';
import { grouped } from '../core/printable.js';
import type { Steps } from '../core/steps.js';
import type { Columns, DerivedName } from '../features/columns.js';
import type { ColumnProfile } from '../features/profile.js';
import { type Preprocess, recipeNamed, recipeNames } from '../features/registry.js';
import type { Recipe } from '../features/stage.js';
import { isSparseRaw, type RawMatrix } from '../operator/viewed.js';
import { type Untried, withinBudget } from './budget.js';
import { mostSearchRows } from './scope.js';
import { type SearchStyle, usualStyle } from './style.js';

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
  style?: SearchStyle;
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
  untried?: Untried;
  style: SearchStyle;
}

const usualRbfPenalty = 6;
// An RBF model stores its training rows. Unasked, it may take this many numbers: 134 MB.
const mostRbfEntries = 2 ** 24;
const mostRbfRows = 10_000;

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
  { preprocess: named = 'auto', seed = 0, derived, style = usualStyle }: LimitOptions,
  allowed: readonly Boundary[],
): Family {
  const derivation = style.derivations[representation];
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

/** `kernels` are those of `kernelsToTry`. Weighted terms have no `profile`. */
export function* chooseLimits(
  options: LimitOptions,
  input: Columns,
  kernels: readonly Boundary[],
  profile: ColumnProfile | undefined,
): Steps<SearchLimits> {
  const { derived, lambda, preprocess = 'auto', style = usualStyle } = options;
  if (derived && derived !== 'auto')
    return { families: [derivedFamily(derived, options, kernels)], lambda, style };
  const recipes = scalingsToTry(options, profile?.hasNegative ?? false, input).map((name) => ({
    ...recipeNamed(name),
    names: { preprocess: name },
  }));
  const ofColumns = { recipes, kernels, rbfPenalty: usualRbfPenalty };
  if (!derived || !profile || preprocess !== 'auto')
    return { families: [ofColumns], lambda, style };
  const { names, untried } = yield* withinBudget(input.x, profile, style);
  const others = names.map((name) => derivedFamily(name, options, kernels));
  return {
    families: [ofColumns, ...others.filter((family) => family.kernels.length > 0)],
    lambda,
    untried,
    style,
  };
}
