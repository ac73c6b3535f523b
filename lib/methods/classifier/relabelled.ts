// The classifier in a permutation test. A fold learns its stages, and makes its Gram matrices and residual maps once,
// since none depends on the labels, and each set of labels then only repeats the search on them.
import { multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copy-rows.js';
import { fitsInMemory } from '../../backend/memory.js';
import { labelsAmong } from '../../core/encode-labels.js';
import type { EncodedLabels } from '../../core/labels.js';
import { placeOfLargest } from '../../core/largest.js';
import { countingUp, type Data, type Matrix, Reusable } from '../../core/matrix.js';
import { atOnce } from '../../core/steps.js';
import { priorsFor } from '../../data/priors.js';
import { type AnyRows, isMatrix } from '../../data/row-forms.js';
import { take, type TrainingSet } from '../../data/training-set.js';
import type { Guesses, Shortcut } from '../../evaluation/learner.js';
import type { Split } from '../../evaluation/splits.js';
import { learnColumns, originOf } from '../../features/columns.js';
import { derivationOf } from '../../features/derived/index.js';
import { ampleForCurves, trustIn } from '../../features/evidence.js';
import { throughStages } from '../../features/passes.js';
import { Replay } from '../../features/replay.js';
import { rbfMatrix } from '../../features/stages/rbf.js';
import { ExternalMatrix } from '../../operator/external.js';
import { openViewed } from '../../operator/viewed.js';
import { highestScores } from '../../predict/labeler.js';
import { RowPath } from '../../ridge/row-path.js';
import { mostBytesToDerive } from '../../search/budget.js';
import { mostSearchRows } from '../../search/scope.js';
import { lambdaAt, search } from '../../search/search.js';
import { prepare } from '../../search/setup.js';
import { type FeatureSpace, Spaces, type SpaceSource } from '../../search/spaces.js';
import { classResiduals, regressClasses, scoresOfOutputs } from '../rfda/regression-scores.js';
import { approachFor } from './approach.js';
import { probabilitiesFrom } from './calibration.js';
import { planHoldOut } from './held-out-scores.js';
import { classObjective } from './objective.js';
import type { ClassifierSettings } from './options.js';

// Five spaces of the columns, each with a Gram matrix and up to eleven values of λ.
const mostKeptMatrices = 60;

function remembering<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const known = new Map<Key, Result>();
  return (key) => known.get(key) ?? (known.set(key, compute(key)).get(key) as Result);
}

/** Spaces that are opened once, and keep every map that they are asked for. */
function keeping(spaces: Spaces): SpaceSource {
  const keep = async (opening: Promise<FeatureSpace>): Promise<FeatureSpace> => {
    const space = await opening;
    return { ...space, at: remembering((lambda: number) => space.at(lambda)) };
  };
  const [rough, exact] = [false, true].map((isExact) =>
    remembering((recipe: FeatureSpace['recipe']) => keep(spaces.linear(recipe, isExact))),
  );
  return {
    sketches: spaces.sketches,
    sketched: remembering((recipe) => keep(spaces.sketched(recipe))),
    linear: (recipe, isExact) => (isExact ? exact : rough)(recipe),
    rbf: remembering((linear) => keep(spaces.rbf(linear))),
  };
}

/** The centred products, in this space, of the fold's test rows with its training rows. */
async function crossProducts(
  backend: Backend,
  x: Data,
  split: Split,
  { features, rbf }: FeatureSpace,
): Promise<Matrix> {
  const viewed = await throughStages(backend, features.stages, x);
  const all = await openViewed(backend, { ...viewed, rows: countingUp(x.rows) });
  const gram = await all.rowGram();
  const products = rbf ? (await rbfMatrix(backend, gram, { width: rbf.width })).matrix : gram;
  return (await new RowPath(all, products).fold(split)).cross;
}

/** A fold is refitted where its search would see only a sample, its matrices would not fit in memory, or a test row is mostly gaps. */
export function relabelledClassifier(
  backend: Backend,
  set: TrainingSet<AnyRows>,
  settings: ClassifierSettings,
  labelSets: readonly EncodedLabels[],
): Shortcut<Guesses> | undefined {
  const { X: samples } = set;
  const { representation, loss, derived } = approachFor(samples, settings);
  if (samples instanceof ExternalMatrix || loss === 'hinge') return undefined;
  const refit = (): Promise<undefined> => Promise.resolve(undefined);
  return async (split) => {
    const { train, test } = split;
    const keptBytes = 8 * mostKeptMatrices * train.length ** 2;
    if (train.length > mostSearchRows || !fitsInMemory(keptBytes)) return refit;
    const fold = await backend.perform(take(set, train));
    const input = await backend.perform(learnColumns(fold, representation));
    // Texts and records get the columns of the fold's training rows.
    const whole = isMatrix(samples)
      ? samples
      : await backend.perform(new Replay(input.stages, input.x.cols, 0).read(samples));
    // So few rows are all searched, whatever their labels.
    const setup = await prepare(backend, input, fold.y, {
      ...settings,
      groups: fold.groups,
      derived,
    });
    const { families } = setup.limits;
    // The other representations have about as many spaces again, and keep their rows.
    if (families.length > 1 && !fitsInMemory(2 * keptBytes + mostBytesToDerive(input.x)))
      return refit;
    // Importance depends on the labels, so here all columns count alike.
    const used = setup.profile.deviations.map(Math.sign);
    const values = setup.leastKnownShare;
    const mayBeCurves = families.some(
      ({ recipes }) => derivationOf(recipes[0].names.representation)?.ofCurves,
    );
    const leastKnown =
      values === undefined
        ? undefined
        : { values, importance: values, ofCurve: mayBeCurves ? ampleForCurves : undefined };
    const rules = { ...originOf(input.stages), leastKnown, used, importance: () => atOnce(used) };
    const trust = await backend.perform(
      trustIn(await backend.perform(copyRows(whole, test)), rules),
    );
    if (trust?.some((share) => share > 0 && share < 1)) return refit;
    const spaces = keeping(new Spaces(backend, setup, { factor: new Reusable() }));
    const crossFor = remembering((space: FeatureSpace) =>
      crossProducts(backend, whole, split, space),
    );

    return async (trial) => {
      const { labels, places } = await backend.perform(labelsAmong(labelSets[trial], train));
      const objective = classObjective(backend, planHoldOut(labels, setup.scope, setup.isBlank));
      const { space, candidates } = (await search(backend, spaces, objective, setup.limits)).best;
      const { exponent, judged } = candidates[0];
      const lambda = lambdaAt(exponent, space.path.rowEnergy, setup.limits);
      const map = judged && (await space.at(lambda).make());
      const regression = map && (await regressClasses(map, labels));
      if (!regression) return undefined;
      const residuals = await classResiduals(map, labels, regression);
      const outputs = await multiply(backend, await crossFor(space), residuals, {
        alpha: 1 / lambda,
      });
      let scores = await scoresOfOutputs(backend, outputs, regression.precision, labels);
      const priors = priorsFor(labels, settings.priors);
      const calibration = settings.priors && (await objective.head(judged));
      const tilts = priors.map((prior, k) => prior / labels.counts[k]);
      if (calibration)
        scores = await backend.perform(probabilitiesFrom(scores, calibration, tilts));
      const winners = await backend.perform(highestScores(scores));
      const likeliest = placeOfLargest(priors, 0, priors.length);
      return { winners: winners.map((k, i) => places[trust?.[i] === 0 ? likeliest : k]) };
    };
  };
}
