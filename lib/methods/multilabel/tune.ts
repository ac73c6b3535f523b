// Chooses λ and the threshold on the training rows alone.
import { combine } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { overflowError } from '../../backend/inspect.js';
import type { Data, Matrix } from '../../core/matrix.js';
import { shuffledRange, streams } from '../../core/random.js';
import { eachIndex } from '../../core/steps.js';
import type { LabelSets } from '../../data/label-sets.js';
import { copyRows } from '../../data/take-rows.js';
import type { DataOperator } from '../../operator/operator.js';
import type { SketchSpec } from '../../sketch/spec.js';
import { type LeastSquares, solveLeastSquares } from './least-squares.js';
import { leaveOneOut } from './leave-one-out.js';
import type { MultiLabelSettings } from './options.js';
import { poseProblem, sketchOfRows } from './row-sketch.js';
import {
  embed,
  keepingGram,
  openTrainingSet,
  squaredError,
  type TrainingSet,
} from './training-set.js';
import { bestThreshold, placeRows, type Voters } from './votes.js';

export interface Tuning {
  method: 'leave-one-out' | 'validation' | null;
  lambda: number;
  /** Given the voters of the final fit. */
  threshold: (voters: Voters) => Promise<number>;
}

// The most rows that are held out, or that judge the thresholds.
const mostJudges = 5000;
const decades = { below: 8, above: 4 };

/** A few columns in large units set the mean eigenvalue, so the search starts at a typical one. */
async function firstCandidate(operator: DataOperator): Promise<number> {
  const { varying, geometricMeanVariance, squaredNorm } = await operator.statistics();
  const mean = squaredNorm / Math.min(operator.rows, operator.cols);
  const typical = Math.max(operator.rows, varying) * geometricMeanVariance;
  return mean * 10 ** Math.round(Math.log10(typical / mean));
}

/**
 * The trial with the least error, or the trial of a given λ. The candidates are the Gram matrix's
 * mean eigenvalue times powers of √10. It walks downhill among them, first two at a time.
 */
async function searchLambda<Trial extends { error: number }>(
  { operator }: TrainingSet,
  given: number | undefined,
  attempt: (lambda: number) => Promise<Trial | null>,
): Promise<{ lambda: number; trial: Trial | null }> {
  const { progress } = operator.backend;
  const start = given ?? (await firstCandidate(operator));
  const tried = new Set<number>();
  let best: { power: number; trial: Trial | null } = { power: 0, trial: null };
  const improves = async (power: number): Promise<boolean> => {
    if (tried.has(power) || power < -decades.below || power > decades.above) return false;
    const trial = await progress.within(0.9 * (1 - 0.8 ** tried.add(power).size), () => {
      progress.enter('tuning', 0);
      return attempt(start * 10 ** power);
    });
    // A gain within rounding would let the backends part ways.
    if (!trial || !(trial.error < (1 - 1e-9) * (best.trial?.error ?? Infinity))) return false;
    best = { power, trial };
    return true;
  };
  await improves(0);
  for (const step of given === undefined ? [1, 0.5] : []) {
    while ((await improves(best.power + step)) || (await improves(best.power - step)));
  }
  return { lambda: start * 10 ** best.power, trial: best.trial };
}

/** `count` random rows and the others, both in order. */
async function drawRows(
  { operator: { backend, rows } }: TrainingSet,
  count: number,
  seed: number,
): Promise<[number[], number[]]> {
  const key = { seed, stream: streams.multiLabelRows, draw: 0 };
  const drawn = new Set(await backend.perform(shuffledRange(key, rows, count)));
  const parts: [number[], number[]] = [[], []];
  await backend.perform(eachIndex(rows, 32, (i) => parts[drawn.has(i) ? 0 : 1].push(i)));
  return parts;
}

async function rowsOf<Form extends Data>(backend: Backend, m: Form, rows: number[]): Promise<Form> {
  return (await backend.perform(copyRows(m, rows))) as Form;
}

/** Undefined if rounding hides the fits. */
export async function tuneByLeaveOneOut(
  set: TrainingSet,
  problem: LeastSquares,
  settings: MultiLabelSettings,
): Promise<Tuning | undefined> {
  const { backend, rows } = set.operator;
  const { lambda, trial } = await searchLambda(set, settings.lambda, await leaveOneOut(problem));
  if (!trial) return undefined;
  const threshold = async (voters: Voters): Promise<number> => {
    const [judges] = await drawRows(set, Math.min(rows, mostJudges), settings.seed);
    const fits = await combine(
      backend,
      [1, problem.targets],
      [-1, trial.residuals],
      trial.residuals,
    );
    const z = await rowsOf<Matrix>(backend, fits, judges);
    return backend.perform(bestThreshold(voters, z, await rowsOf(backend, set.y, judges), judges));
  };
  return { method: 'leave-one-out', lambda, threshold };
}

/** Holds out a fifth of the rows, and fits the rest as all of them will be fitted. */
export async function tuneByValidation(
  set: TrainingSet,
  sketch: SketchSpec | undefined,
  settings: MultiLabelSettings,
): Promise<Tuning> {
  const { backend, rows } = set.operator;
  const { seed, center, metric, neighbors } = settings;
  const [held, kept] = await drawRows(set, Math.min(mostJudges, Math.ceil(rows / 5)), seed);
  const take = async (some: number[]): Promise<[Data, LabelSets]> => [
    await rowsOf(backend, set.x, some),
    await rowsOf(backend, set.y, some),
  ];
  const [x, y] = await take(held);
  const rest = await openTrainingSet(backend, ...(await take(kept)), center);
  const posed = await poseProblem(rest, sketch && sketchOfRows(sketch, kept));
  const problem = { ...posed, operator: keepingGram(posed.operator) };
  const { lambda, trial } = await searchLambda(set, settings.lambda, async (candidate) => {
    const { weights } = await solveLeastSquares(problem, candidate, seed);
    const z = await embed(rest, weights, x);
    return { weights, z, error: await squaredError(backend, z, y, rest.labelMeans) };
  });
  if (!trial) throw overflowError('X');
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
