// Chooses λ and the threshold on the training rows alone.
import { combine, innerProduct } from '../../backend/algebra.js';
import { overflowError } from '../../backend/inspect.js';
import type { Matrix } from '../../core/matrix.js';
import { shuffledRange, streams } from '../../core/random.js';
import { take } from '../../data/training-set.js';
import { type DataOperator, isWide } from '../../operator/operator.js';
import { openPath } from '../../ridge/open-path.js';
import { LambdaWalk } from '../../search/lambda-walk.js';
import type { Judgement, ObjectiveWithHead } from '../../search/objective.js';
import type { SketchSpec } from '../../sketch/spec.js';
import { sharedPath } from '../../solve/shared-path.js';
import { type CentredSet, embed, openCentredSet, squaredError } from './centred-set.js';
import { type LeastSquares, solveLeastSquares, tolerance } from './least-squares.js';
import type { MultiLabelSettings } from './options.js';
import { poseProblem, sketchOfRows } from './row-sketch.js';
import { bestThreshold, placeRows, type Voters } from './votes.js';

export interface Tuning {
  method: 'leave-one-out' | 'validation' | null;
  lambda: number;
  /** Given the voters of the final fit. */
  threshold: (voters: Voters) => Promise<number>;
  /** That of all rows, if it has been posed. */
  problem?: LeastSquares;
}

// The most rows that are held out, or that judge the thresholds.
const mostJudges = 5000;
// About so many values of λ are tried.
const usualVisits = 5;

/** A few columns in large units set the mean eigenvalue, so the search starts at a typical one. */
async function firstCandidate(operator: DataOperator): Promise<number> {
  const { varying, geometricMeanVariance, squaredNorm } = await operator.statistics();
  const mean = squaredNorm / Math.min(operator.rows, operator.cols);
  const typical = Math.max(operator.rows, varying) * geometricMeanVariance;
  return mean * 10 ** Math.round(Math.log10(typical / mean));
}

/**
 * The λ with the least loss, or the given one. The candidates are the Gram matrix's mean eigenvalue
 * times powers of √10, and the walk among them first takes two at a time.
 */
async function searchLambda<Judged extends Judgement>(
  operator: DataOperator,
  given: number | undefined,
  judge: (lambda: number) => Promise<Judged | undefined>,
): Promise<{ lambda: number; judged: Judged } | undefined> {
  const { progress } = operator.backend;
  const unit = given ?? (await firstCandidate(operator));
  let visits = 0;
  const walk = new LambdaWalk({
    start: 0,
    range: [-8, 4],
    // A gain within rounding would let the backends part ways.
    leastGain: 1e-9,
    judge: (exponent) =>
      progress.within(0.9 * (1 - 0.8 ** ++visits), () => {
        progress.enter('tuning', 0);
        return judge(unit * 10 ** exponent);
      }),
  });
  await walk.visit();
  if (given === undefined) await walk.descend([1, -1, 0.5, -0.5]);
  return walk.best && { lambda: unit * 10 ** walk.best.exponent, judged: walk.best.judged };
}

/** `count` random rows and the others, both in order. */
async function drawRows(
  { operator: { backend, rows } }: CentredSet,
  count: number,
  seed: number,
): Promise<[number[], number[]]> {
  const key = { seed, stream: streams.multiLabelRows, draw: 0 };
  const drawn = new Set(await backend.perform(shuffledRange(key, rows, count)));
  const parts: [number[], number[]] = [[], []];
  await backend.forEach(rows, 32, (i) => parts[drawn.has(i) ? 0 : 1].push(i));
  return parts;
}

/** The objective of tags: the squared error of each row's fit without it. Its head is the threshold. */
function tagObjective(
  set: CentredSet,
  targets: Matrix,
  moments: Matrix,
  seed: number,
): ObjectiveWithHead<Required<Judgement>, Tuning['threshold']> {
  const { backend, rows } = set.operator;
  return {
    canJudge: true,
    async judge(map) {
      const heldOut = await map.leftOutResiduals(targets, moments);
      return heldOut && { heldOut, loss: await innerProduct(backend, heldOut, heldOut) };
    },
    async head({ heldOut }) {
      const [judges] = await drawRows(set, Math.min(rows, mostJudges), seed);
      const fits = await combine(backend, [1, targets], [-1, heldOut], heldOut);
      const { X: z, y: truth } = await backend.perform(take({ X: fits, y: set.y }, judges));
      return (voters) => backend.perform(bestThreshold(voters, z, truth, judges));
    },
  };
}

/** Undefined if rounding hides the fits. The final solve reuses the Gram matrix of its `problem`. */
export async function tuneByLeaveOneOut(
  set: CentredSet,
  settings: MultiLabelSettings,
): Promise<Tuning | undefined> {
  const { operator } = set;
  const problem = await poseProblem(set, undefined);
  const { targets } = problem;
  const path = await openPath(operator);
  const objective = tagObjective(set, targets, await path.momentsOf(targets), settings.seed);
  const best = await searchLambda(operator, settings.lambda, async (lambda) => {
    const map = isWide(operator) && lambda < 1e-13 * path.trace ? null : await path.at(lambda);
    return map ? objective.judge(map) : undefined;
  });
  if (!best) return undefined;
  const [{ lambda }, threshold] = [best, await objective.head(best.judged)];
  return { method: 'leave-one-out', lambda, threshold, problem: { ...problem, path } };
}

/** Holds out a fifth of the rows, and fits the rest as all of them will be fitted. */
export async function tuneByValidation(
  set: CentredSet,
  sketch: SketchSpec | undefined,
  settings: MultiLabelSettings,
): Promise<Tuning> {
  const { backend, rows } = set.operator;
  const { seed, center, metric, neighbors } = settings;
  const [held, kept] = await drawRows(set, Math.min(mostJudges, Math.ceil(rows / 5)), seed);
  const { X: x, y } = await backend.perform(take({ X: set.x, y: set.y }, held));
  const others = await backend.perform(take({ X: set.x, y: set.y }, kept));
  const rest = await openCentredSet(backend, others.X, others.y, center);
  const posed = await poseProblem(rest, sketch && sketchOfRows(sketch, kept));
  const work = { sides: y.cols, solves: usualVisits };
  const path =
    settings.lambda === undefined &&
    (await backend.progress.within(0, () => sharedPath(posed.operator, work, { tolerance })));
  const problem = path ? { ...posed, path } : posed;
  const best = await searchLambda(set.operator, settings.lambda, async (candidate) => {
    const { weights } = await solveLeastSquares(problem, candidate, seed);
    const z = await embed(rest, weights, x);
    return { weights, z, loss: await squaredError(backend, z, y, rest.labelMeans) };
  });
  if (!best) throw overflowError('X');
  const { lambda, judged: trial } = best;
  let { threshold } = settings;
  if (threshold === undefined) {
    const points = await backend.perform(
      placeRows(await embed(rest, trial.weights, rest.x), metric),
    );
    threshold = await backend.perform(
      bestThreshold({ points, labels: rest.y, metric, neighbors }, trial.z, y),
    );
  }
  return settled('validation', lambda, threshold);
}

export function settled(method: Tuning['method'], lambda: number, threshold: number): Tuning {
  return { method, lambda, threshold: () => Promise.resolve(threshold) };
}
