// One whole fit: search, solve and calibrate.
import { multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copies.js';
import { addToRows } from '../../backend/kernels/elementwise.js';
import { unweighRows } from '../../backend/weighted-algebra.js';
import { type EncodedLabels, labelsAmong } from '../../core/labels.js';
import { countingUp, type Matrix } from '../../core/matrix.js';
import { weightOfAll } from '../../core/weights.js';
import type { ColumnOrigin, Representation } from '../../features/columns.js';
import type { Features } from '../../features/passes.js';
import type { Preprocess } from '../../features/registry.js';
import type { LearntStage } from '../../features/stage.js';
import { rbfBasisOf, rbfStage } from '../../features/stages/rbf.js';
import { openViewed } from '../../operator/viewed.js';
import { classSumsOf } from '../../ridge/class-targets.js';
import { columnRelevance } from '../../scores/importance.js';
import type { Boundary, RecipeNames } from '../../search/limits.js';
import { fewestScoredRows } from '../../search/objective.js';
import { calibrationRows } from '../../search/scope.js';
import { type Candidate, lambdaAt, search } from '../../search/search.js';
import type { SearchSetup } from '../../search/setup.js';
import { Spaces } from '../../search/spaces.js';
import { type Calibration, cautiousCalibration, finalCalibration } from './calibration.js';
import { type HeldOutRows, learnOrdinaryRows } from './familiarity/learn.js';
import type { OrdinaryRows } from './familiarity/signs.js';
import { classScores, firstSolvable, fitLinear, fitRbf } from './final-fit.js';
import { planHoldOut } from './held-out-scores.js';
import { type ClassJudgement, classObjective } from './objective.js';
import type { Loss } from './options.js';
import type { ClassMap } from './scorers.js';
import { truthAmong, weightOfTruth } from './truth.js';

/** What `fitClassifier` chose. */
export interface ClassifierChoice {
  preprocess: Preprocess;
  kernel: 'linear' | 'rbf';
  /** The ridge, in the units of the preprocessed data. */
  lambda: number;
  /** Left out for a matrix's columns, and for a text's words. */
  representation?: Representation;
  /** Left out for least squares. */
  loss?: Loss;
}

export function choiceOf(
  { preprocess, representation }: RecipeNames,
  kernel: Boundary,
  lambda: number,
): ClassifierChoice {
  return { preprocess, kernel, lambda, ...(representation && { representation }) };
}

export interface Trained {
  choice: ClassifierChoice;
  /** From a row of numbers to what `map` takes. */
  stages: LearntStage[];
  map: ClassMap;
  calibration: Calibration;
  /** Times a linear model's weights, it gives each column's importance. */
  relevance: Float64Array;
  /** Where `map` has no weights for the user's columns, as with RBF or shapes: those of the best linear model, or its credit. */
  linearWeights: Matrix | undefined;
  /** Undefined in a model that an earlier release stored. */
  ordinary: OrdinaryRows | undefined;
  candidates: Candidate<ClassJudgement>[];
  /** How many held-out rows judged each of them, by their weights. */
  scoredRows: number;
  /** False if there was no search, or no row to calibrate on. */
  isTested: boolean;
  /** False if the hinge ran out of passes. */
  converged?: boolean;
}

/** For a search that saw only a sample, whose scores have another scale than those of all rows. */
async function calibrateByRefitting(
  backend: Backend,
  { groups, seed, isBlank }: SearchSetup,
  { x, view, rowWeights, spaces }: Features & { spaces: Spaces },
  labels: EncodedLabels,
  lambda: number,
): Promise<{ calibration: Calibration; heldOut: HeldOutRows } | undefined> {
  const held = await backend.perform(calibrationRows(groups, labels, seed));
  const scored = held.filter((row) => !isBlank?.[row]);
  const truth = truthAmong(labels, scored);
  if (scored.length < fewestScoredRows) return undefined;
  const isHeld = new Uint8Array(x.rows);
  for (const row of held) isHeld[row] = 1;
  const rows = countingUp(x.rows).filter((row) => !isHeld[row]);
  const rest = await openViewed(backend, { x, view, rows, rowWeights }, spaces.panels);
  // Under a strong ridge the scores grow with rows/λ, which must stay as in the fit to all rows.
  const rfda = await fitLinear(
    rest,
    (await backend.perform(labelsAmong(labels, rows))).labels,
    (lambda * weightOfAll(rest)) / (rowWeights?.total ?? x.rows),
  );
  // The operator centres the held-out rows by their own mean, and the model must see its own.
  const unseen = await openViewed(backend, { x, view, rows: scored }, spaces.panels);
  const projected = await unseen.times(rfda.projection);
  const offset = (await unseen.statistics()).mean.map((mean, j) => mean - rfda.mean[j]);
  const shift = await multiply(backend, { rows: 1, cols: x.cols, data: offset }, rfda.projection);
  await backend.run(addToRows, { m: projected, row: shift.data, factor: 1 });
  const scores = await classScores(backend, rfda, projected);
  const calibration = await backend.perform(finalCalibration(scores, truth));
  return { calibration, heldOut: { rows: scored, scores, map: rfda } };
}

export async function trainClassifier(
  backend: Backend,
  setup: SearchSetup,
  labels: EncodedLabels,
  origin: ColumnOrigin,
): Promise<Trained> {
  const { progress } = backend;
  const { x, scope, limits } = setup;
  const isSample = scope.rows.length < x.rows;
  const spaces = new Spaces(backend, setup);
  const searched = await backend.perform(labelsAmong(labels, scope.rows));
  const plan = planHoldOut(searched.labels, scope, setup.isBlank);
  const objective = classObjective(backend, plan);
  const { all, linear, best } = await progress.within(isSample ? 0.4 : 0.8, () =>
    search(backend, spaces, objective, limits),
  );

  const { features, recipe } = linear.space;
  const viewed = { ...features, rows: countingUp(x.rows) };
  const operator = isSample
    ? await openViewed(backend, viewed, spaces.panels)
    : linear.space.operator;
  const { squaredNorm, mean } = await operator.statistics();
  const rowEnergy = isSample ? squaredNorm / weightOfAll(operator) : linear.space.path.rowEnergy;
  const [solvable, straight] = await firstSolvable(linear.candidates, ({ exponent }) =>
    progress.within(isSample ? 0.7 : 0.95, () =>
      fitLinear(operator, labels, lambdaAt(exponent, rowEnergy, limits)),
    ),
  );
  const crediting = recipe.credit?.({
    stages: features.stages,
    x,
    labels,
    weights: straight.projection,
  });
  const credited = crediting && (await progress.quietly(() => backend.perform(crediting)));
  const relevance = credited
    ? new Float64Array(x.cols).fill(1)
    : await columnRelevance(operator, await classSumsOf(operator, labels));

  const { rbf } = best.space;
  const { exponent, judged } = rbf ? best.candidates[0] : solvable;
  const rfda = rbf
    ? await fitRbf(rbf, labels, lambdaAt(exponent, rbf.path.rowEnergy, limits))
    : straight;
  const refitted = isSample
    ? await progress.within(1, () =>
        calibrateByRefitting(backend, setup, { ...features, spaces }, labels, rfda.lambda),
      )
    : undefined;
  const calibration = isSample ? refitted?.calibration : judged && (await objective.head(judged));
  const judgedRows = plan.informed.map((k) => scope.rows[scope.scored[plan.members[k]]]);
  const heldOut = isSample
    ? refitted?.heldOut
    : judged?.heldOut && { rows: judgedRows, scores: judged.heldOut, map: rfda };
  const ordinary = await learnOrdinaryRows(backend, { setup, origin, labels, features, heldOut });
  const beCautious = async (): Promise<Calibration> => {
    const { weights } = labels;
    const fitted = await (rbf
      ? rbf.path.times(await unweighRows(backend, rfda.projection, weights))
      : operator.times(rfda.projection));
    const projected = await unweighRows(backend, fitted, weights);
    const scores = await classScores(
      backend,
      rfda,
      await backend.perform(copyRows(projected, scope.rows)),
    );
    return backend.perform(cautiousCalibration(scores, searched.labels.weights));
  };
  const basis = rbf && (await rbfBasisOf(backend, viewed, mean, rbf.width));
  const settled = calibration ?? (await beCautious());
  spaces.close(recipe);
  return {
    choice: choiceOf(recipe.names, rbf ? 'rbf' : 'linear', rfda.lambda),
    stages: [...features.stages, ...(basis ? [{ name: rbfStage.name, learnt: basis }] : [])],
    map: rfda,
    calibration: settled,
    relevance,
    linearWeights: credited ?? (rbf && straight.projection),
    ordinary,
    candidates: all,
    scoredRows: weightOfTruth(plan.truth),
    isTested: calibration !== undefined && all.length > 0,
  };
}
