// Chooses the view, λ and the kernel by the calibrated loss of held-out rows.
import type { Backend } from '../backend/backend.js';
import { FisherSketchError } from '../core/errors.js';
import type { Matrix } from '../core/matrix.js';
import type { Preprocess } from '../features/view.js';
import { calibrate, type Calibrated } from '../methods/classifier/calibration.js';
import { heldOutScores, type HoldOutPlan } from '../methods/classifier/held-out-scores.js';
import { type ResidualMap, unfittedShare } from '../ridge/residuals.js';
import { isProportionate } from '../solve/problem.js';
import type { Space, SpaceSource } from './spaces.js';

/** What `fitClassifier` chose. */
export interface ClassifierChoice {
  preprocess: Preprocess;
  kernel: 'linear' | 'rbf';
  /** The ridge, in the units of the preprocessed data. */
  lambda: number;
}

export interface Candidate extends ClassifierChoice, Calibrated {
  /** λ is 10 to this power, times a row's mean squared length. */
  exponent: number;
  /** The loss for each row. */
  logLoss: number;
  /** The summed loss and the penalties. */
  cost: number;
  /** Of the held-out rows. Only the cheapest candidate of a space keeps them. */
  scores?: Matrix;
}

export interface SearchLimits {
  views: readonly Preprocess[];
  kernels: readonly ClassifierChoice['kernel'][];
  lambda: number | undefined;
}

/** A space with its candidates, cheapest first. */
export interface Explored {
  space: Space;
  candidates: Candidate[];
}

export interface SearchResult {
  all: Candidate[];
  /** The best view under the linear kernel, and the winner, which may be the same. */
  linear: Explored;
  best: Explored;
}

// A candidate must lower the summed loss by its penalty to beat the usual choice. Without that, the
// search would follow the noise of a small set. The values were chosen on 61 public data sets.
const viewPenalties: Record<Preprocess, number> = {
  none: 0,
  pareto: 0,
  root: 1,
  tfidf: 1,
  standardize: 1,
};
const rbfPenalty = 6;
const penaltyPerDecade = 0.5;
export const usualExponent = -1;
const lowStarts = [-4, -7];
// A tiny λ finds what the usual one misses only where that leaves at least this share unfitted.
const leastUnfittedShare = 0.5;
const exponentRanges = { linear: [-8, 2], rbf: [-5, 1] };
// Rows of length 1 that differ by less than this are one point, as with a single column.
const leastUnitRowEnergy = 1e-20;

async function judge(
  backend: Backend,
  space: Space,
  plan: HoldOutPlan,
  { exponent, lambda }: { exponent: number; lambda: number },
  map: ResidualMap | null,
): Promise<Candidate | undefined> {
  const scores = map && (await heldOutScores(backend, map, plan));
  if (!scores) return undefined;
  const calibrated = await backend.perform(calibrate(scores, plan.truth));
  const { preprocess, rbf } = space;
  const penalty = viewPenalties[preprocess] + (rbf ? rbfPenalty : 0);
  const choice = { preprocess, kernel: rbf ? 'rbf' : 'linear', lambda } as const;
  const cost = calibrated.loss + penalty + penaltyPerDecade * Math.abs(exponent - usualExponent);
  return {
    ...choice,
    ...calibrated,
    exponent,
    cost,
    scores,
    logLoss: calibrated.loss / scores.rows,
  };
}

/** From the cheapest start, λ moves down and then up by decades for as long as the cost falls. */
async function explore(
  backend: Backend,
  space: Space,
  plan: HoldOutPlan,
  given: number | undefined,
): Promise<Explored> {
  const { rowEnergy, view, rbf, operator } = space;
  if (!(rowEnergy > (view.unitRows ? leastUnitRowEnergy : 0))) return { space, candidates: [] };
  if (given !== undefined) {
    const fits = isProportionate(given, rowEnergy * operator.rows);
    const ridge = { exponent: usualExponent, lambda: given };
    const only = await judge(backend, space, plan, ridge, fits ? await space.at(given) : null);
    return { space, candidates: only ? [only] : [] };
  }
  const [least, most] = exponentRanges[rbf ? 'rbf' : 'linear'];
  const tried = new Map<number, Candidate | undefined>();
  const tryOut = async (exponent: number): Promise<ResidualMap | null> => {
    const lambda = rowEnergy * 10 ** exponent;
    const map = await space.at(lambda);
    tried.set(exponent, await judge(backend, space, plan, { exponent, lambda }, map));
    return map;
  };
  const costAt = async (exponent: number): Promise<number> => {
    if (exponent < least || exponent > most) return Infinity;
    if (!tried.has(exponent)) await tryOut(exponent);
    return tried.get(exponent)?.cost ?? Infinity;
  };
  const usual = await tryOut(usualExponent);
  const startsLow =
    !rbf &&
    (!usual || (await unfittedShare(backend, usual)) > leastUnfittedShare) &&
    (await space.hasWeakDirections());
  let best = usualExponent;
  for (const start of startsLow ? lowStarts : [])
    if ((await costAt(best)) > (await costAt(start))) best = start;
  for (const step of [-1, 1])
    while ((await costAt(best)) > (await costAt(best + step))) best += step;
  const candidates = [...tried.values()].filter((candidate) => candidate !== undefined);
  for (const dearer of candidates.sort((a, b) => a.cost - b.cost).slice(1))
    dearer.scores = undefined;
  return { space, candidates };
}

function costOf(explored: Explored | undefined): number {
  return explored?.candidates.at(0)?.cost ?? Infinity;
}

function nothingFits({ lambda }: SearchLimits): FisherSketchError {
  return new FisherSketchError(
    'INVALID_ARGUMENT',
    lambda === undefined
      ? "After this preprocessing all rows of X are alike, or differ only by rounding. Pass preprocess: 'auto', or rescale X."
      : `lambda is ${lambda}, out of all proportion to the preprocessed X. Leave it out, and it is searched.`,
  );
}

export async function search(
  backend: Backend,
  spaces: SpaceSource,
  plan: HoldOutPlan,
  limits: SearchLimits,
): Promise<SearchResult> {
  const { views, kernels, lambda } = limits;
  const triesRbf = kernels.includes('rbf');
  const onSketch = spaces.sketches && views.length > 1;
  const stages = views.length + Number(onSketch) + Number(triesRbf);
  const all = new Map<string, Candidate[]>();
  let done = 0;
  const tryOut = async (name: string, open: () => Promise<Space>): Promise<Explored> => {
    backend.progress.enter('searching', ++done / stages);
    const explored = await backend.progress.quietly(async () =>
      explore(backend, await open(), plan, lambda),
    );
    all.set(name, explored.candidates);
    return explored;
  };

  let linear: Explored | undefined;
  for (const view of views) {
    const explored = await tryOut(view, () =>
      onSketch ? spaces.sketched(view) : spaces.linear(view, triesRbf),
    );
    if (costOf(explored) < costOf(linear)) linear = explored;
  }
  const view = linear?.space.preprocess;
  if (view && onSketch) linear = await tryOut(view, () => spaces.linear(view, triesRbf));
  if (!linear || costOf(linear) === Infinity) throw nothingFits(limits);
  const { space } = linear;
  const curved = triesRbf ? await tryOut('rbf', () => spaces.rbf(space)) : undefined;
  const best =
    curved && (costOf(curved) < costOf(linear) || !kernels.includes('linear')) ? curved : linear;
  if (costOf(best) === Infinity) throw nothingFits(limits);
  const byLambda = (list: Candidate[]): Candidate[] => list.toSorted((a, b) => a.lambda - b.lambda);
  return { all: [...all.values()].flatMap(byLambda), linear, best };
}
