// Tags by the hinge loss: one SVM for each, and calibrated probabilities.
import type { Backend } from '../../backend/backend.js';
import { sparseTransposed } from '../../backend/sparse-algebra.js';
import { argumentError } from '../../core/errors.js';
import { labelsAmong } from '../../core/encode-labels.js';
import type { EncodedLabels } from '../../core/labels.js';
import { countingUp, type Matrix, zeros } from '../../core/matrix.js';
import { counted } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { type LabelSets, labelsInRow } from '../../data/label-sets.js';
import type { TrainingSet } from '../../data/training-set.js';
import type { Columns } from '../../features/columns.js';
import { leastKnownIn } from '../../features/evidence.js';
import { importanceOf } from '../../scores/importance.js';
import { beatsShares, fewestScoredRows } from '../../search/objective.js';
import { prepareHinge } from '../../search/setup.js';
import { meansOf, spreadBetween } from '../hinge/class-means.js';
import { hingeFolds } from '../hinge/folds.js';
import type { Accepted } from '../hinge/one-against-rest.js';
import { trainHinge } from '../hinge/train.js';
import type { MultiLabelState } from './model.js';
import type { MultiLabelSettings } from './options.js';
import { bent, fitSigmoids, type Sigmoids, thresholdFor, toProbabilities } from './sigmoids.js';

const tinyTagRows = 3;

/** Each row's rarest tag, so that folds share out the rare ones. Rows without a tag are one more stratum. */
function* strataOf(y: LabelSets, rowsWith: Accepted): Steps<EncodedLabels> {
  const [codes, counts] = [new Int32Array(y.rows), new Int32Array(y.cols + 1)];
  yield* eachIndex(y.rows, 32, (i) => {
    codes[i] = y.cols;
    for (const tag of labelsInRow(y, i))
      if (codes[i] === y.cols || rowsWith[tag].length < rowsWith[codes[i]].length) codes[i] = tag;
    counts[codes[i]]++;
  });
  return (yield* labelsAmong({ classes: [...counts.keys()], codes, counts }, countingUp(y.rows)))
    .labels;
}

/** The summed log-loss of giving every row each tag's share. */
function* lossOfShares(truth: Uint8Array, shares: Float64Array): Steps<number> {
  const losses = [
    shares.map((share) => -Math.log1p(-share)),
    shares.map((share) => -Math.log(share)),
  ];
  let sum = 0;
  yield* eachIndex(truth.length, 4, (at) => (sum += losses[truth[at]][at % shares.length]));
  return sum;
}

export async function fitHingeTags(
  backend: Backend,
  input: Columns,
  { y, groups }: TrainingSet<unknown, LabelSets>,
  settings: MultiLabelSettings,
): Promise<Omit<MultiLabelState, 'featureNames' | 'labelNames'>> {
  const { lambda, seed } = settings;
  if (lambda === 0) throw argumentError('lambda', "above 0 for method: 'hinge'", lambda);
  const byTag = await backend.perform(sparseTransposed(y));
  const accepted = Array.from({ length: y.cols }, (_, tag) => labelsInRow(byTag, tag));
  const strata = await backend.perform(strataOf(y, accepted));
  const setup = await prepareHinge(backend, input, strata, {
    kernel: 'linear',
    lambda,
    groups,
    seed,
  });
  const folds = await backend.perform(hingeFolds(setup, strata, y.cols));
  const truth = new Uint8Array(folds.scored.length * y.cols);
  await backend.forEach(folds.scored.length, 32, (i) => {
    for (const tag of labelsInRow(y, folds.scored[i])) truth[i * y.cols + tag] = 1;
  });
  const judge = async (
    margins: Matrix,
  ): Promise<Sigmoids & { loss: number; heldOut?: Matrix }> => ({
    ...(await backend.perform(
      fitSigmoids({ margins: await backend.perform(bent(margins)), truth }),
    )),
    heldOut: margins,
  });
  const isTested = folds.scored.length >= fewestScoredRows;
  const fit = await backend.progress.within(0.98, () =>
    trainHinge(backend, { setup, accepted, folds, judge: isTested ? judge : undefined }),
  );

  backend.progress.enter('threshold', 1);
  const {
    heldOut = zeros(0, y.cols),
    loss,
    ...sigmoids
  } = fit.judged ?? (await judge(zeros(0, y.cols)));
  const probabilities = await backend.perform(toProbabilities(heldOut, sigmoids));
  const untagged = countingUp(y.rows).filter((i) => y.indptr[i] === y.indptr[i + 1]);
  const sets = [...accepted, untagged];
  const relevance = await backend.perform(
    spreadBetween(await backend.perform(meansOf(fit.rows.x, sets)), sets),
  );
  const shares = Float64Array.from(accepted, ({ length }) => length / y.rows);
  const tiny = accepted.filter(({ length }) => length < tinyTagRows).length;
  const isLearnt =
    !isTested || beatsShares(loss, await backend.perform(lossOfShares(truth, shares)));
  const notes = [
    !isLearnt &&
      "Held-out rows were predicted little better than by the tags' shares alone. The features may say nothing about the tags, or the rows are too few to show it.",
    !isTested && 'Too few rows could be held out. The probabilities are only guesses.',
    tiny > 0 &&
      `${counted(tiny, 'tag has', 'tags have')} fewer than ${tinyTagRows} rows. So few teach little.`,
    !fit.converged && 'The hinge stopped short of its tolerance. Pass a larger lambda.',
  ].filter((note) => note !== false);
  return {
    stages: [...input.stages, ...fit.rows.stages],
    map: {
      ...fit.margins,
      ...sigmoids,
      shares,
      relevance,
      leastKnown: await leastKnownIn(backend, setup, () =>
        importanceOf(fit.margins.weights, relevance),
      ),
    },
    lambda: fit.lambda,
    // With nothing learnt, the best F1 would be had by giving every row the tag.
    threshold:
      settings.threshold ??
      (isLearnt ? await backend.perform(thresholdFor(probabilities, truth)) : 0.5),
    report: {
      ...backend.usage,
      sketch: null,
      tuning: isTested ? 'validation' : null,
      objective: loss,
      sketchedObjective: loss,
      notes,
    },
  };
}
