// All that a fit decides before it searches.
import type { Backend } from '../backend/backend.js';
import { argumentError, FisherSketchError } from '../core/errors.js';
import type { EncodedLabels } from '../core/labels.js';
import { grouped } from '../core/printable.js';
import { groupCopies } from '../data/copies.js';
import { type Groups, readGroups, singleRows } from '../data/groups.js';
import type { ColumnProfile } from '../features/profile.js';
import type { Preprocess } from '../features/view.js';
import { profileOf, type TrainingInput } from '../methods/classifier/inputs.js';
import type { ClassifierSettings } from '../methods/classifier/options.js';
import { ExternalMatrix } from '../operator/external.js';
import { isSparseRaw, type RawMatrix } from '../operator/viewed.js';
import { chooseScope, mostSearchRows, type SearchScope } from './scope.js';
import type { SearchLimits } from './search.js';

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

function viewsToTry(
  { preprocess = 'auto' }: ClassifierSettings,
  { hasNegative }: ColumnProfile,
  isText: boolean,
): Preprocess[] {
  // Dividing by a word's spread would give the rarest words the most weight.
  if (preprocess === 'auto' && isText) return ['root', 'tfidf'];
  if (preprocess === 'auto')
    return ['pareto', 'root', ...(hasNegative ? [] : ['tfidf' as const]), 'standardize'];
  if (preprocess !== 'tfidf' || !hasNegative) return [preprocess];
  throw argumentError(
    'preprocess',
    "another than 'tfidf' where X has negative values",
    preprocess,
    "Use 'root' or 'auto'.",
  );
}

function kernelsToTry(
  { kernel = 'auto' }: ClassifierSettings,
  x: RawMatrix,
): SearchLimits['kernels'] {
  if (kernel === 'rbf' && x.rows > mostRbfRows) {
    const message = `X has ${grouped(x.rows)} rows, and kernel: 'rbf' takes up to ${grouped(mostRbfRows)}. Use 'auto', or fewer rows.`;
    throw new FisherSketchError('TOO_LARGE', message);
  }
  if (kernel !== 'auto') return [kernel];
  const entries = isSparseRaw(x) ? x.data.length : x.rows * x.cols;
  return x.rows <= mostSearchRows && entries <= mostRbfEntries ? ['linear', 'rbf'] : ['linear'];
}

export async function prepare(
  backend: Backend,
  { x, isText }: Pick<TrainingInput, 'x' | 'isText'>,
  labels: EncodedLabels,
  settings: ClassifierSettings,
): Promise<SearchSetup> {
  const { seed = 0, lambda } = settings;
  const given = settings.groups && (await backend.perform(readGroups(settings.groups, x.rows)));
  const kernels = kernelsToTry(settings, x);
  backend.progress.enter('preprocessing', 0.05);
  const profile = await profileOf(backend, x);
  const seeksCopies = !(x instanceof ExternalMatrix) && profile.varying >= fewestColumnsForCopies;
  const groups =
    given ?? (seeksCopies ? await backend.perform(groupCopies(x)) : singleRows(x.rows));
  const scope = await backend.perform(
    chooseScope(x, groups, labels, { seed, needsAllRows: settings.kernel === 'rbf' }),
  );
  const limits = {
    recipes: viewsToTry(settings, profile, isText).map((name) => ({
      name,
      penalty: name === 'none' || name === 'pareto' ? 0 : 1,
    })),
    kernels,
    lambda,
  };
  return { x, profile, groups, copies: given ? 0 : x.rows - groups.count, scope, limits, seed };
}
