// All that a fit decides before it searches.
import type { Backend } from '../backend/backend.js';
import { argumentError, tooLarge } from '../core/errors.js';
import type { EncodedLabels } from '../core/labels.js';
import { grouped } from '../core/printable.js';
import { groupCopies } from '../data/copies.js';
import { type GroupIds, type Groups, readGroups, singleRows } from '../data/groups.js';
import { type ColumnProfile, profileOf } from '../features/profile.js';
import { type Preprocess, recipeNamed, recipeNames } from '../features/registry.js';
import { ExternalMatrix } from '../operator/external.js';
import { requireVarying } from '../operator/statistics.js';
import { isSparseRaw, type RawMatrix } from '../operator/viewed.js';
import { chooseScope, mostSearchRows, type SearchScope } from './scope.js';

/** The shape of the boundaries between classes: a value of the option `kernel`. */
export type Boundary = 'linear' | 'rbf';

/** What may be tried. */
export interface SearchLimits {
  /** The first is the usual choice. */
  recipes: readonly { name: Preprocess; penalty: number }[];
  kernels: readonly Boundary[];
  lambda: number | undefined;
}

export interface SearchSetup {
  x: RawMatrix;
  profile: ColumnProfile;
  groups: Groups;
  /** How many rows repeat an earlier one, and were grouped with it. */
  copies: number;
  scope: SearchScope;
  limits: SearchLimits;
  seed: number;
}

// An RBF model stores its training rows. Unasked, it may take this many numbers: 134 MB.
const mostRbfEntries = 2 ** 24;
const mostRbfRows = 10_000;
// With fewer columns, equal rows are ordinary coincidences, and new rows will have them too.
const fewestColumnsForCopies = 20;

/** The options that bear on a search. */
export interface SearchOptions {
  preprocess?: 'auto' | Preprocess;
  kernel?: 'auto' | Boundary;
  lambda?: number;
  groups?: GroupIds;
  seed?: number;
}

function recipesToTry(
  { preprocess = 'auto' }: SearchOptions,
  { hasNegative }: ColumnProfile,
  isText: boolean,
): SearchLimits['recipes'] {
  const names = recipeNames.filter((name) => {
    const { triedOn, refusesNegatives } = recipeNamed(name);
    if (refusesNegatives && hasNegative) return false;
    return preprocess === 'auto'
      ? triedOn.includes(isText ? 'texts' : 'numbers')
      : name === preprocess;
  });
  if (names.length > 0) return names.map((name) => ({ name, penalty: recipeNamed(name).penalty }));
  const expected = `another than '${preprocess}' where X has negative values`;
  throw argumentError('preprocess', expected, preprocess, "Use 'root' or 'auto'.");
}

function kernelsToTry({ kernel = 'auto' }: SearchOptions, x: RawMatrix): SearchLimits['kernels'] {
  if (kernel === 'rbf' && x.rows > mostRbfRows) {
    throw tooLarge(
      `X has ${grouped(x.rows)} rows, and kernel: 'rbf' takes up to ${grouped(mostRbfRows)}. Use 'auto', or fewer rows.`,
    );
  }
  if (kernel !== 'auto') return [kernel];
  const entries = isSparseRaw(x) ? x.data.length : x.rows * x.cols;
  return x.rows <= mostSearchRows && entries <= mostRbfEntries ? ['linear', 'rbf'] : ['linear'];
}

/** Samples of the rows keep the `strata`, such as the classes, in proportion. */
export async function prepare(
  backend: Backend,
  { x, isText }: { x: RawMatrix; isText: boolean },
  strata: EncodedLabels,
  settings: SearchOptions,
): Promise<SearchSetup> {
  const { seed = 0, lambda } = settings;
  const given = settings.groups && (await backend.perform(readGroups(settings.groups, x.rows)));
  const kernels = kernelsToTry(settings, x);
  backend.progress.enter('preprocessing', 0.05);
  const profile = await profileOf(backend, x);
  requireVarying(profile);
  const seeksCopies = !(x instanceof ExternalMatrix) && profile.varying >= fewestColumnsForCopies;
  const groups =
    given ?? (seeksCopies ? await backend.perform(groupCopies(x)) : singleRows(x.rows));
  const scope = await backend.perform(
    chooseScope(x, groups, strata, { seed, needsAllRows: settings.kernel === 'rbf' }),
  );
  const limits = { recipes: recipesToTry(settings, profile, isText), kernels, lambda };
  return { x, profile, groups, copies: given ? 0 : x.rows - groups.count, scope, limits, seed };
}
