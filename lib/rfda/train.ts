import { scaleRows } from '../backend/algebra.js';
import { requireMemory } from '../backend/memory.js';
import type { EncodedLabels } from '../core/labels.js';
import type { Matrix } from '../core/matrix.js';
import { requireOneEach } from '../core/options.js';
import type { DataOperator } from '../operator/operator.js';
import { resolveSketch } from '../scores/resolve-sketch.js';
import { requireDimension, type SketchSpec } from '../sketch/spec.js';
import { defaultSketchSize } from '../solve/planner.js';
import { solveRidge } from '../solve/ridge.js';
import type { Voters } from './decision-rules.js';
import { findDiscriminant } from './discriminant.js';
import { chooseLambda, foreseeLambda } from './lambda.js';
import type { RfdaState } from './model.js';
import type { RfdaSettings, TrainingSettings } from './options.js';
import { classTargets } from './targets.js';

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
  { classes }: EncodedLabels,
  { priors, featureNames, sketch }: RfdaSettings,
): void {
  if (sketch) requireDimension(sketch, 'sketch', cols, 'columns in X');
  requireOneEach(priors, 'priors', classes.length, 'classes');
  requireOneEach(featureNames, 'featureNames', cols, 'columns');
}

export function priorsOf({ codes, counts }: EncodedLabels, { priors }: RfdaSettings): Float64Array {
  return Float64Array.from(counts, (count, k) => priors?.[k] ?? count / codes.length);
}

export function votersOf(
  points: Matrix,
  { codes }: EncodedLabels,
  { classifier, neighbors }: RfdaSettings,
): Voters | null {
  return classifier === 'knn' ? { points, codes, neighbors } : null;
}

/** One fit, for settings that suit the data. */
export async function train(
  operator: DataOperator,
  labels: EncodedLabels,
  settings: TrainingSettings,
  started: number,
): Promise<RfdaState> {
  const { backend, rows, cols } = operator;
  const { classes } = labels;
  requireMemory(
    8 * classes.length * (cols + 6 * rows),
    `Fitting ${classes.length} classes to ${rows}×${cols} data`,
    'Use fewer classes, rows or columns',
  );
  const targets = await backend.perform(classTargets(labels));
  const sketch = await chosenSketch(operator, targets, settings);
  const expectedLambda = await foreseeLambda(operator, settings);
  const { problem, solution, report } = await backend.progress.within(0.98, () =>
    solveRidge(operator, targets, {
      ...settings,
      sketch,
      expectedLambda,
      lambda: (statistics) => chooseLambda(operator, targets, statistics, settings),
    }),
  );

  backend.progress.enter('classifier', 1);
  const { lambda, statistics } = problem;
  const { weights, fitted } = solution;
  const projected = { ...solution, lambda, squaredNorm: statistics.squaredNorm };
  const discriminant = await findDiscriminant(
    backend,
    projected,
    labels,
    1 / Math.sqrt(1 - (settings.shrinkage ?? 0)),
  );
  return {
    ...discriminant,
    classes,
    lambda,
    mean: statistics.mean,
    projection: statistics.scale
      ? await scaleRows(backend, statistics.scale, weights, weights)
      : weights,
    priors: priorsOf(labels, settings),
    voters: votersOf(fitted, labels, settings),
    featureNames: settings.featureNames,
    report: { backend: backend.name, ...report, seconds: (performance.now() - started) / 1000 },
  };
}
