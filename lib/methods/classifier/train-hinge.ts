// One whole fit with the hinge loss: search, solve and calibrate.
import { crossProduct, multiply, symmetricEigen } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copy-rows.js';
import { denseDoubles } from '../../backend/copies.js';
import { rowsByClass } from '../../core/encode-labels.js';
import type { EncodedLabels } from '../../core/labels.js';
import { columnRange, countingUp, type Matrix, rowVector, zeros } from '../../core/matrix.js';
import { priorsFor } from '../../data/priors.js';
import type { ColumnOrigin } from '../../features/columns.js';
import { MarginMap } from '../../predict/margin-map.js';
import type { FitSetup } from '../../search/setup.js';
import { meansOf, spreadBetween } from '../hinge/class-means.js';
import { hingeFolds } from '../hinge/folds.js';
import { type HingeFit, trainHinge } from '../hinge/train.js';
import {
  type Calibration,
  cautiousCalibration,
  fitCalibration,
  marginCalibration,
} from './calibration.js';
import { learnOrdinaryRows } from '../tuned/familiarity/learn.js';
import { byShares, canJudge, type ClassJudgement } from './objective.js';
import type { HingeState } from './scorers.js';
import type { Trained } from './train.js';
import { truthAmong, weightOfTruth } from './truth.js';
import { choiceOf } from '../tuned/state.js';
import { withClassSigns } from './held-out-signs.js';

// So many training rows show how far the best class usually leads.
const cautiousRows = 2000;

/** One SVM's margins as the scores of two classes. */
function mirrored({ rows, data }: Matrix): Matrix {
  const scores = zeros(rows, 2);
  data.forEach((margin, i) => {
    scores.data[2 * i] = -margin;
    scores.data[2 * i + 1] = margin;
  });
  return scores;
}

/** The directions along which the classes' mean margins differ most. It overwrites `means`. */
async function directionsOf(
  backend: Backend,
  means: Matrix,
  priors: Float64Array,
): Promise<Pick<HingeState, 'centre' | 'rotation'>> {
  const { cols, data } = means;
  const centre = (await multiply(backend, rowVector(priors), means)).data;
  await backend.forEach(cols, 4 * cols, (k) => {
    for (let j = 0; j < cols; j++)
      data[k * cols + j] = Math.sqrt(priors[k]) * (data[k * cols + j] - centre[j]);
  });
  const { vectors } = await symmetricEigen(backend, await crossProduct(backend, means, means));
  // An eigenvector's sign is the library's whim, so its largest entry is made positive.
  const signOf = (k: number): number => {
    let largest = 0;
    for (let j = 0; j < cols; j++)
      if (Math.abs(vectors.data[j * cols + k]) > (1 - 1e-9) * Math.abs(largest))
        largest = vectors.data[j * cols + k];
    return Math.sign(largest);
  };
  return { centre, rotation: columnRange(vectors, 0, cols - 1, signOf) };
}

/** Undefined if the weights are for the user's columns already. */
async function creditOf(
  backend: Backend,
  { recipe, rows, margins }: HingeFit<ClassJudgement>,
  { x }: FitSetup,
  labels: EncodedLabels,
): Promise<Matrix | undefined> {
  if (!recipe.credit) return undefined;
  const weights = await backend.perform(denseDoubles(margins.weights));
  return backend.perform(recipe.credit({ x, labels, stages: rows.stages, weights }));
}

export async function trainHingeClassifier(
  backend: Backend,
  setup: FitSetup,
  labels: EncodedLabels,
  origin: ColumnOrigin,
): Promise<Trained> {
  const { classes, codes, weights } = labels;
  const sets = await backend.perform(rowsByClass(labels));
  const isMirrored = classes.length === 2;
  const folds = await backend.perform(hingeFolds(setup, labels, classes.length));
  const [truth, blankTruth] = [folds.scored, folds.blank].map((rows) => truthAmong(labels, rows));
  const blank = byShares(labels, blankTruth);
  const scoredRows = weightOfTruth(truth) + weightOfTruth(blankTruth);
  const judge = async (margins: Matrix): Promise<ClassJudgement> => {
    const heldOut = isMirrored ? mirrored(margins) : margins;
    const { calibration, loss, hits } = await backend.perform(fitCalibration(heldOut, truth));
    return {
      heldOut,
      calibration,
      loss: loss + blank.loss,
      accuracy: (hits + blank.hits) / scoredRows,
    };
  };
  const fit = await trainHinge(backend, {
    setup,
    accepted: isMirrored ? [sets[1]] : sets,
    labels,
    isMirrored,
    folds,
    judge: canJudge(truth, [...truth.codes, ...blankTruth.codes]) ? judge : undefined,
  });

  const { x, stages } = fit.rows;
  const ofRows = new MarginMap(fit.marginsOfRows);
  const means = await backend.perform(meansOf(x, sets, weights));
  const priors = priorsFor(labels);
  const directions = await directionsOf(
    backend,
    await backend.perform(ofRows.project(means)),
    priors,
  );
  const credited = await backend.progress.quietly(() => creditOf(backend, fit, setup, labels));
  const heldOut = fit.judged?.heldOut;
  const beCautious = async (): Promise<Calibration> => {
    const rows = countingUp(Math.min(x.rows, cautiousRows));
    const margins = await backend.perform(ofRows.project(await backend.perform(copyRows(x, rows))));
    return backend.perform(cautiousCalibration(margins, truthAmong(labels, rows).weights));
  };
  const map = { ...fit.margins, ...directions, classes, priors };
  const ordinary = await learnOrdinaryRows(
    backend,
    withClassSigns(
      { setup, origin, labels, features: { stages } },
      heldOut && { rows: folds.scored, scores: heldOut, map },
    ),
  );
  return {
    choice: choiceOf(fit.recipe.names, 'linear', fit.lambda),
    stages,
    map,
    calibration: heldOut
      ? await backend.perform(
          marginCalibration(heldOut, truth, (weights?.total ?? codes.length) / classes.length),
        )
      : await beCautious(),
    relevance: credited
      ? new Float64Array(setup.x.cols).fill(1)
      : await backend.perform(spreadBetween(means, sets, weights)),
    linearWeights: credited,
    ordinary,
    candidates: fit.candidates,
    scoredRows,
    isTested: heldOut !== undefined,
    converged: fit.converged,
  };
}
