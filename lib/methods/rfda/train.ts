import { scaleRows } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { requireMemory } from '../../backend/memory.js';
import { unweighRows } from '../../backend/weighted-algebra.js';
import type { EncodedLabels } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import { requireOneEach } from '../../core/options.js';
import { noteOnLabels } from '../../data/doubtful-labels.js';
import { priorsFor } from '../../data/priors.js';
import { asCopies } from '../../data/weights.js';
import { noteOnFaint, noteOnUnexamined } from '../../operator/faint-columns.js';
import type { DataOperator } from '../../operator/operator.js';
import type { ColumnStatistics } from '../../operator/statistics.js';
import { gatherScatter, rowReaderOf } from '../../ridge/class-scatter.js';
import { classTargets, rootsOfSizes } from '../../ridge/class-targets.js';
import { ColumnPath } from '../../ridge/column-path.js';
import { resolveSketch } from '../../scores/resolve-sketch.js';
import { requireDimension, type SketchSpec } from '../../sketch/spec.js';
import { classSumsCost, defaultSketchSize } from '../../solve/planner.js';
import { gramError } from '../../solve/problem.js';
import type { RidgeResult, SolverReport } from '../../solve/ridge.js';
import { directReport, solveRidge } from '../../solve/ridge.js';
import { jointTargets, splitSolution } from './contrasts.js';
import type { Voters } from './decision-rules.js';
import { type Discriminant, findDiscriminant } from './discriminant.js';
import { chooseLambda, foreseeLambda, lambdaFor } from './lambda.js';
import type { RfdaState } from './model.js';
import type { RfdaSettings, TrainingSettings } from './options.js';
import { fitToScatter } from './scatter-fit.js';

/** The sketch that the settings ask for, if any. The exact solver needs none, and draws none. */
export async function chosenSketch(
  operator: DataOperator,
  targets: Matrix,
  settings: TrainingSettings,
): Promise<SketchSpec | undefined> {
  const { sketch, solver, seed } = settings;
  if (!sketch || solver === 'exact') return undefined;
  return resolveSketch(operator, sketch, {
    size: defaultSketchSize(operator, solver),
    seed,
    lambda: async () => chooseLambda(operator, targets, await operator.statistics(), settings),
  });
}

/** Refuses options that do not suit the data's shape. */
export function requireSuitable(
  { cols }: DataOperator,
  labels: EncodedLabels,
  { priors, featureNames, sketch }: RfdaSettings,
): void {
  if (sketch) requireDimension(sketch, 'sketch', cols, 'columns in X');
  priorsFor(labels, priors);
  requireOneEach(featureNames, 'featureNames', cols, 'columns');
}

export function votersOf(
  points: Matrix,
  { codes, weights }: EncodedLabels,
  { classifier, neighbors }: RfdaSettings,
): Voters | null {
  return classifier === 'knn'
    ? { points, codes, neighbors, weights: weights && asCopies(weights) }
    : null;
}

/** What a solver found, in the units of A. */
export interface Solved {
  lambda: number;
  /** G */
  weights: Matrix;
  /** Z = AG, unless the solver did without it. */
  fitted?: Matrix;
  discriminant: Discriminant;
  report: SolverReport;
}

export function stretchFor({ shrinkage = 0 }: RfdaSettings): number {
  return 1 / Math.sqrt(1 - shrinkage);
}

/** Adds the classifier to a solution for the targets of these labels. */
export async function withDiscriminant(
  { problem, solution, report }: RidgeResult,
  labels: EncodedLabels,
  settings: RfdaSettings,
): Promise<Solved> {
  const { operator, lambda, statistics } = problem;
  const isDirect = report.solver === 'exact' && report.iterations === 0;
  const rounding = isDirect ? gramError(problem) : solution.rounding;
  const { weights, fitted, weightGram } = solution;
  const projected = { fitted, weightGram, lambda, squaredNorm: statistics.squaredNorm, rounding };
  const stretch = stretchFor(settings);
  const discriminant = await findDiscriminant(operator.backend, projected, labels, stretch);
  return { lambda, weights, fitted, discriminant, report };
}

async function solveForTargets(
  operator: DataOperator,
  labels: EncodedLabels,
  settings: TrainingSettings,
): Promise<Solved> {
  const { backend, rows, cols } = operator;
  const classes = labels.classes.length;
  requireMemory(
    8 * classes * (cols + 6 * rows),
    `Fitting ${classes} classes to ${rows}×${cols} data`,
    'Use fewer classes, rows or columns',
  );
  // On sparse data the blocks are much of a step's work, and two classes need only one column.
  const isHalved = classes === 2 && operator.storage.kind === 'sparse';
  const targets = await backend.perform(isHalved ? jointTargets([labels]) : classTargets(labels));
  const sketch = await chosenSketch(operator, targets, settings);
  const expectedLambda = await foreseeLambda(operator, settings);
  const { solver, tolerance, resample, maxIterations, iterations, seed } = settings;
  const result = await backend.progress.within(0.98, () =>
    solveRidge(operator, targets, {
      solver,
      tolerance,
      resample,
      maxIterations,
      iterations,
      seed,
      sketch,
      expectedLambda,
      nullVector: isHalved ? undefined : rootsOfSizes(labels),
      lambda: (statistics) => chooseLambda(operator, targets, statistics, settings),
    }),
  );
  backend.progress.enter('classifier', 1);
  const whole = isHalved
    ? (await splitSolution(backend, result, [labels]).next()).value
    : undefined;
  return withDiscriminant(whole ?? result, labels, settings);
}

/** From class sums where they are quickest and accurate enough, and else from Ω. */
async function solve(
  operator: DataOperator,
  labels: EncodedLabels,
  settings: TrainingSettings,
): Promise<Solved> {
  const { backend, holdsColumnGram } = operator;
  const { solver, tolerance } = settings;
  const reader = settings.sketch ? undefined : rowReaderOf(operator);
  const cost = reader && classSumsCost(operator, labels.classes.length, { solver, tolerance });
  if (!cost) return solveForTargets(operator, labels, settings);

  backend.progress.enter('gram', 0.98 * cost.setUpShare);
  const scatter = await gatherScatter(operator, reader, labels, { wantsGram: !holdsColumnGram });
  const path = new ColumnPath(operator, scatter.gram ?? (await operator.columnGram()));
  const statistics = await operator.statistics();
  const lambda = await lambdaFor(backend, () => scatter.between, statistics, settings);
  const { squaredNorm } = statistics;
  const goal = { lambda, squaredNorm, tolerance, stretch: stretchFor(settings) };
  const fit = await backend.progress.quietly(() => fitToScatter(path, scatter, labels, goal));
  if (!fit) {
    // A poor guess at the means leaves more rounding in AᵀA than the other solver allows for.
    return scatter.summedSquares < 2 * squaredNorm
      ? solveForTargets(path.serving(operator), labels, { ...settings, solver: 'exact' })
      : solveForTargets(operator, labels, settings);
  }
  backend.progress.enter('classifier', 1);
  return { ...fit, lambda, report: directReport([fit.error]) };
}

/** The model with the Gaussian classifier, in the units of X. It takes over `solved`'s matrices. */
export async function gaussianState(
  backend: Backend,
  { lambda, weights, discriminant, report }: Solved,
  {
    labels,
    rows,
    statistics,
  }: { labels: EncodedLabels; rows: number; statistics: ColumnStatistics },
  settings: RfdaSettings,
): Promise<RfdaState> {
  const { mean, scale, faint, unexamined } = statistics;
  const notes = [
    ...noteOnLabels(labels, rows),
    ...noteOnFaint(faint),
    ...noteOnUnexamined(unexamined),
  ];
  return {
    rotation: discriminant.rotation,
    eigenvalues: discriminant.eigenvalues,
    centroids: discriminant.centroids,
    classes: labels.classes,
    lambda,
    mean,
    projection: scale ? await scaleRows(backend, scale, weights, weights) : weights,
    priors: priorsFor(labels, settings.priors),
    voters: null,
    featureNames: settings.featureNames,
    report: Object.assign(backend.usage, report, notes.length > 0 ? { notes } : undefined),
  };
}

/** The same with the classifier that the settings name. */
export async function stateOf(
  operator: DataOperator,
  solved: Solved,
  labels: EncodedLabels,
  settings: RfdaSettings,
): Promise<RfdaState> {
  const { backend, rows } = operator;
  const { weights, fitted } = solved;
  const statistics = await operator.statistics();
  let voters: Voters | null = null;
  if (settings.classifier === 'knn') {
    if (!fitted)
      requireMemory(
        8 * rows * weights.cols,
        `Keeping ${rows} voters`,
        "Use classifier: 'gaussian'",
      );
    const points = fitted ?? (await operator.times(weights));
    voters = votersOf(await unweighRows(backend, points, labels.weights), labels, settings);
  }
  const state = await gaussianState(backend, solved, { labels, rows, statistics }, settings);
  return Object.assign(state, { voters });
}

/** One fit, for settings that suit the data. */
export async function train(
  operator: DataOperator,
  labels: EncodedLabels,
  settings: TrainingSettings,
): Promise<RfdaState> {
  return stateOf(operator, await solve(operator, labels, settings), labels, settings);
}
