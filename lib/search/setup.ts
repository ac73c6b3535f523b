// All that a fit decides before it searches.
import type { Backend } from '../backend/backend.js';
import type { EncodedLabels } from '../core/labels.js';
import type { Steps } from '../core/steps.js';
import type { RowWeights } from '../core/weights.js';
import { groupCopiedTexts, groupCopies } from '../data/copies.js';
import { type GroupIds, type Groups, readGroups, singleRows } from '../data/groups.js';
import { repeatByNature } from '../data/natural-repeats.js';
import type { Columns } from '../features/columns.js';
import { derivationOf } from '../features/derived/index.js';
import {
  evidenceIn,
  notableBlanks,
  textsAlone,
  type TrainingEvidence,
} from '../features/evidence.js';
import { denseInMemory } from '../features/passes.js';
import { type ColumnProfile, profileOf } from '../features/profile.js';
import { ExternalMatrix } from '../operator/external.js';
import { requireVarying } from '../operator/statistics.js';
import { isSparseRaw, type RawMatrix } from '../operator/viewed.js';
import { chooseLimits, kernelsToTry, type LimitOptions, type SearchLimits } from './limits.js';
import { chooseScope, type SearchScope } from './scope.js';

export interface FitSetup extends TrainingEvidence, Pick<Columns, 'firstTextColumn'> {
  x: RawMatrix;
  /** Undefined for weighted terms that are used as they are. */
  profile?: ColumnProfile;
  groups: Groups;
  /** How many rows repeat an earlier one, and whether they were grouped with it. */
  copies: { count: number; areReplicates: boolean } | undefined;
  limits: SearchLimits;
  seed: number;
}

/** For the search of the ridge. */
export interface SearchSetup extends FitSetup {
  profile: ColumnProfile;
  scope: SearchScope;
}

// With fewer columns, equal rows are ordinary coincidences, and new rows will have them too.
const fewestColumnsForCopies = 20;

/** The options that bear on a search. */
export interface SearchOptions extends LimitOptions {
  groups?: GroupIds;
}

/** For rows that came without groups. */
function* groupReplicates(
  { x, isText, textOf, isBlank }: Columns & TrainingEvidence,
  varying: number,
  strata: EncodedLabels,
): Steps<Pick<SearchSetup, 'groups' | 'copies'>> {
  if (x instanceof ExternalMatrix || varying < fewestColumnsForCopies)
    return { groups: singleRows(x.rows), copies: undefined };
  // As one group of copies, many blank rows could be skipped or thinned, and the accuracy would flatter.
  const apart = notableBlanks(isBlank) > 0 ? isBlank : undefined;
  const groups = yield* textOf ? groupCopiedTexts(x, textOf, apart) : groupCopies(x, apart);
  const count = x.rows - groups.count;
  if (count === 0) return { groups, copies: undefined };
  const areReplicates = !(yield* repeatByNature(
    { x, isText: isText || textOf !== undefined },
    groups,
    strata,
  ));
  return { groups: areReplicates ? groups : singleRows(x.rows), copies: { count, areReplicates } };
}

/** `profileWith` may give none for weighted terms, which have no gaps and all vary. */
async function setUp<Profile extends ColumnProfile | undefined>(
  backend: Backend,
  columns: Columns,
  strata: EncodedLabels,
  settings: SearchOptions,
  profileWith: (backend: Backend, x: RawMatrix, weights?: RowWeights) => Promise<Profile>,
): Promise<FitSetup & { profile: Profile }> {
  const { seed = 0, derived } = settings;
  const input = derivationOf(derived)
    ? { ...columns, x: await backend.progress.quietly(() => denseInMemory(backend, columns.x)) }
    : columns;
  const { x, isText, firstTextColumn } = input;
  const given = settings.groups && (await backend.perform(readGroups(settings.groups, x.rows)));
  const kernels = kernelsToTry(settings, x);
  backend.progress.enter('preprocessing', 0.05);
  const profile = await profileWith(backend, x, strata.weights);
  if (profile) requireVarying(profile);
  const evidence = await evidenceIn(backend, input, profile);
  const { groups, copies } = given
    ? { groups: given, copies: undefined }
    : await backend.perform(
        groupReplicates({ ...input, ...evidence }, profile?.varying ?? x.cols, strata),
      );
  if (isText && isSparseRaw(x)) evidence.isBlank = await backend.perform(textsAlone(x, groups));
  const limits = await backend.perform(chooseLimits(settings, input, kernels, profile));
  return {
    x,
    firstTextColumn,
    profile,
    groups,
    copies,
    ...evidence,
    limits,
    seed,
  };
}

/** Samples of the rows keep the `strata`, such as the classes, in proportion. */
export async function prepare(
  backend: Backend,
  input: Columns,
  strata: EncodedLabels,
  settings: SearchOptions,
): Promise<SearchSetup> {
  const setup = await setUp(backend, input, strata, settings, profileOf);
  const { x, groups, seed } = setup;
  const needsAllRows = settings.kernel === 'rbf';
  const size = { rows: x.rows, cols: derivationOf(settings.derived)?.width ?? x.cols };
  return {
    ...setup,
    scope: await backend.perform(chooseScope(size, groups, strata, { seed, needsAllRows })),
  };
}

/** The hinge takes weighted terms as they are, and saves their profile, which would cost as much as counting them. */
export function prepareHinge(
  backend: Backend,
  input: Columns,
  strata: EncodedLabels,
  settings: SearchOptions,
): Promise<FitSetup> {
  const { preprocess = 'auto' } = settings;
  const isReady = input.isText && input.isWeighted && ['auto', 'none'].includes(preprocess);
  return setUp(
    backend,
    input,
    strata,
    settings,
    isReady ? () => Promise.resolve(undefined) : profileOf,
  );
}
