// The method of Gong, Yuan and Bao: least squares embeds the rows, and the nearest training rows vote.
import { addTo, innerProduct } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { requireMemory } from '../../backend/memory.js';
import { argumentError } from '../../core/errors.js';
import type { Data, Matrix } from '../../core/matrix.js';
import type { LabelSets } from '../../data/label-sets.js';
import type { TrainingSet } from '../../data/training-set.js';
import { requireVarying } from '../../operator/statistics.js';
import type { SketchSpec } from '../../sketch/spec.js';
import { isProportionate } from '../../solve/problem.js';
import { type CentredSet, embed, openCentredSet, squaredError } from './centred-set.js';
import { type LeastSquares, solveLeastSquares } from './least-squares.js';
import { leaveOneOutIsAffordable } from './leave-one-out.js';
import type { MultiLabelState } from './model.js';
import type { MultiLabelSettings } from './options.js';
import { chooseSketch, poseProblem } from './row-sketch.js';
import { settled, tuneByLeaveOneOut, tuneByValidation, type Tuning } from './tune.js';
import { placeRows } from './votes.js';

// At the default size, a sound sketch's true objective is about 1.07 times its sketched one.
const largestObjectiveRatio = 1.15;

async function openChecked(
  backend: Backend,
  { X: x, y }: TrainingSet<Data, LabelSets>,
  settings: MultiLabelSettings,
): Promise<CentredSet> {
  const { lambda } = settings;
  requireMemory(
    8 * y.cols * (3 * x.cols + 5 * x.rows + y.cols),
    `Fitting ${y.cols} labels to ${x.rows}×${x.cols} data`,
    'Use fewer labels, rows or columns',
  );
  const set = await openCentredSet(backend, x, y, settings.center);
  const statistics = await set.operator.statistics();
  requireVarying(statistics);
  const { squaredNorm } = statistics;
  if (lambda && !isProportionate(lambda, squaredNorm)) {
    const expected = `0, or in proportion to the squares of X, which sum to ${squaredNorm.toPrecision(3)}`;
    throw argumentError('lambda', expected, lambda);
  }
  return set;
}

/** Pays only for what was not given. */
async function tune(
  set: CentredSet,
  sketch: SketchSpec | undefined,
  settings: MultiLabelSettings,
): Promise<Tuning> {
  const { lambda, threshold } = settings;
  if (lambda !== undefined && threshold !== undefined) return settled(null, lambda, threshold);
  const { operator } = set;
  const isExact = !sketch && lambda !== 0 && leaveOneOutIsAffordable(operator);
  return operator.backend.progress.within(
    0.7,
    async () =>
      (isExact ? await tuneByLeaveOneOut(set, settings) : undefined) ??
      tuneByValidation(set, sketch, settings),
  );
}

interface Embedded {
  weights: Matrix;
  /** The training rows times V. */
  z: Matrix;
  sketch: SketchSpec | undefined;
  objective: number;
  sketchedObjective: number;
}

async function solve(
  set: CentredSet,
  sketch: SketchSpec | undefined,
  { lambda, seed }: { lambda: number; seed: number },
  posed?: LeastSquares,
): Promise<Embedded> {
  const { backend } = set.operator;
  const { problem, weights, fitted } = await backend.progress.within(0.8, async () => {
    const ready = posed ?? (await poseProblem(set, sketch));
    backend.progress.enter('solving', 0);
    return { problem: ready, ...(await solveLeastSquares(ready, lambda, seed)) };
  });
  backend.progress.enter('embedding', 0.9);
  const z = !sketch && fitted ? fitted : await embed(set, weights, set.x);
  const objective = await squaredError(backend, z, set.y, set.labelMeans);
  if (!sketch) return { weights, z, sketch, objective, sketchedObjective: objective };
  const misfit = fitted ?? (await problem.operator.times(weights));
  await addTo(backend, misfit, -1, problem.targets);
  const sketchedObjective = await innerProduct(backend, misfit, misfit);
  return { weights, z, sketch, objective, sketchedObjective };
}

export async function fitVotes(
  backend: Backend,
  given: TrainingSet<Data, LabelSets>,
  settings: MultiLabelSettings,
): Promise<Pick<MultiLabelState, 'map' | 'lambda' | 'threshold' | 'report'>> {
  const { metric, neighbors, seed } = settings;
  const set = await openChecked(backend, given, settings);
  const chosen = await chooseSketch(set, settings);
  const tuning = await tune(set, chosen, settings);
  const { lambda, problem } = tuning;
  let found = await solve(set, chosen, { lambda, seed }, problem);
  // A sketch that nobody asked for must not cost accuracy.
  if (!settings.sketch && found.objective > largestObjectiveRatio * found.sketchedObjective)
    found = await solve(set, undefined, { lambda, seed });
  const { weights, z, sketch, objective, sketchedObjective } = found;

  backend.progress.enter('threshold', 1);
  const points = await backend.perform(placeRows(z, metric));
  const voters = { points, labels: set.y, metric, neighbors };
  const threshold = settings.threshold ?? (await tuning.threshold(voters));
  const report = {
    ...backend.usage,
    sketch: sketch ? { kind: sketch.kind, size: sketch.size } : null,
    tuning: tuning.method,
    objective,
    sketchedObjective,
  };
  return { map: { embedding: weights, mean: set.mean, voters }, lambda, threshold, report };
}
