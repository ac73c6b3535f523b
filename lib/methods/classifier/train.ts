// One whole fit: search, solve and calibrate.
import { multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { addToRows } from '../../backend/kernels/elementwise.js';
import { type EncodedLabels, labelsAmong } from '../../core/labels.js';
import { countingUp, type Matrix } from '../../core/matrix.js';
import { pickRows } from '../../core/pick-rows.js';
import type { View } from '../../features/view.js';
import { openViewed } from '../../operator/viewed.js';
import { columnRelevance } from '../../scores/importance.js';
import { calibrationRows } from '../../search/scope.js';
import {
  type Candidate,
  type ClassifierChoice,
  search,
  usualExponent,
} from '../../search/search.js';
import type { Setting } from '../../search/setup.js';
import { type Space, Spaces, type SpaceSource } from '../../search/spaces.js';
import type { RfdaState } from '../rfda/model.js';
import { classSumsOf } from '../rfda/targets.js';
import { type Calibration, cautiousCalibration, finalCalibration } from './calibration.js';
import { classScores, firstSolvable, fitLinear, fitRbf, rbfBasisOf } from './final-fit.js';
import { type HoldOutPlan, planHoldOut } from './held-out-scores.js';
import type { RbfBasis } from './rbf.js';

export interface Trained {
  choice: ClassifierChoice;
  view: View;
  rbf: RbfBasis | undefined;
  rfda: RfdaState;
  calibration: Calibration;
  /** Times a linear model's weights, it gives each column's importance. */
  relevance: Float64Array;
  /** For RBF, which has no weights for the columns: those of the best linear model. */
  linearWeights: Matrix | undefined;
  candidates: Candidate[];
  /** The held-out rows that the search scored. It is 0 if there could be no search. */
  scoredRows: number;
}

const fewestScoredRows = 4;

function canCalibrate(truth: Int32Array): boolean {
  return truth.length >= fewestScoredRows && truth.some((code) => code !== truth[0]);
}

type Option = Pick<Candidate, 'exponent'> & Partial<Candidate>;

/** The option's calibration on the rows that the search held out, if it could hold any out. */
export function calibrationOf(
  backend: Backend,
  { scores, calibration }: Option,
  { truth }: HoldOutPlan,
): Promise<Calibration | undefined> {
  return scores ? backend.perform(finalCalibration(scores, truth)) : Promise.resolve(calibration);
}

/** What to fit, each in order of preference. Without held-out rows, that is the usual choice. */
export async function choose(
  backend: Backend,
  spaces: SpaceSource,
  plan: HoldOutPlan,
  { limits }: Setting,
): Promise<{
  all: Candidate[];
  linear: { space: Space; candidates: Option[] };
  best: { space: Space; candidates: Option[] };
}> {
  if (canCalibrate(plan.truth)) return search(backend, spaces, plan, limits);
  const candidates = [{ exponent: usualExponent }];
  const linear = { space: await spaces.linear(limits.views[0], true), candidates };
  const best = limits.kernels.includes('linear')
    ? linear
    : { space: await spaces.rbf(linear.space), candidates };
  return { all: [], linear, best };
}

/** For a search that saw only a sample, whose scores have another scale than those of all rows. */
async function calibrateByRefitting(
  backend: Backend,
  { x, groups, seed }: Setting,
  { view, spaces }: { view: View; spaces: Spaces },
  labels: EncodedLabels,
  lambda: number,
): Promise<Calibration | undefined> {
  const held = await backend.perform(calibrationRows(groups, labels, seed));
  const truth = held.map((row) => labels.codes[row]);
  if (truth.length < fewestScoredRows) return undefined;
  const isHeld = new Uint8Array(x.rows);
  for (const row of held) isHeld[row] = 1;
  const rows = countingUp(x.rows).filter((row) => !isHeld[row]);
  const rest = await openViewed(backend, { x, view, rows }, spaces.panels);
  // Under a strong ridge the scores grow with rows/λ, which must stay as in the fit to all rows.
  const rfda = await fitLinear(
    rest,
    (await backend.perform(labelsAmong(labels, rows))).labels,
    (lambda * rows.length) / x.rows,
  );
  // The operator centres the held-out rows by their own mean, and the model must see its own.
  const unseen = await openViewed(backend, { x, view, rows: held }, spaces.panels);
  const projected = await unseen.times(rfda.projection);
  const offset = (await unseen.statistics()).mean.map((mean, j) => mean - rfda.mean[j]);
  const shift = await multiply(backend, { rows: 1, cols: x.cols, data: offset }, rfda.projection);
  await backend.run(addToRows, { m: projected, row: shift.data, factor: 1 });
  return backend.perform(finalCalibration(await classScores(backend, rfda, projected), truth));
}

export async function trainClassifier(
  backend: Backend,
  setting: Setting,
  labels: EncodedLabels,
): Promise<Trained> {
  const { progress } = backend;
  const { x, scope, limits } = setting;
  const isSample = scope.rows.length < x.rows;
  const spaces = new Spaces(backend, setting);
  const searched = await backend.perform(labelsAmong(labels, scope.rows));
  const plan = planHoldOut(searched.labels, scope);
  const { all, linear, best } = await progress.within(isSample ? 0.4 : 0.8, () =>
    choose(backend, spaces, plan, setting),
  );

  const { view, preprocess } = linear.space;
  const viewed = { x, view, rows: countingUp(x.rows) };
  const operator = isSample
    ? await openViewed(backend, viewed, spaces.panels)
    : linear.space.operator;
  const { squaredNorm, mean } = await operator.statistics();
  const lambdaOf = ({ exponent }: Option, rowEnergy: number): number =>
    limits.lambda ?? rowEnergy * 10 ** exponent;
  const [linearOption, straight] = await firstSolvable(linear.candidates, (option) =>
    progress.within(isSample ? 0.7 : 0.95, () =>
      fitLinear(
        operator,
        labels,
        lambdaOf(option, isSample ? squaredNorm / x.rows : linear.space.rowEnergy),
      ),
    ),
  );
  const relevance = await columnRelevance(operator, await classSumsOf(operator, labels));

  const { rbf, rowEnergy } = best.space;
  const option = rbf ? best.candidates[0] : linearOption;
  const rfda = rbf ? await fitRbf(backend, rbf, labels, lambdaOf(option, rowEnergy)) : straight;
  const calibration = isSample
    ? await progress.within(1, () =>
        calibrateByRefitting(backend, setting, { view, spaces }, labels, rfda.lambda),
      )
    : await calibrationOf(backend, option, plan);
  const beCautious = async (): Promise<Calibration> => {
    const fitted = await (rbf
      ? multiply(backend, rbf.matrix, rfda.projection)
      : operator.times(rfda.projection));
    const scores = await classScores(
      backend,
      rfda,
      await backend.perform(pickRows(fitted, scope.rows)),
    );
    return backend.perform(cautiousCalibration(scores));
  };
  return {
    choice: { preprocess, kernel: rbf ? 'rbf' : 'linear', lambda: rfda.lambda },
    view,
    rbf: rbf && (await rbfBasisOf(backend, viewed, mean, rbf.width)),
    rfda,
    calibration: calibration ?? (await beCautious()),
    relevance,
    linearWeights: rbf && straight.projection,
    candidates: all,
    scoredRows: calibration && all.length > 0 ? plan.truth.length : 0,
  };
}
