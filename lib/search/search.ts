// Finds the cheapest recipe, kernel and λ. It knows nothing of what a recipe does, or of the targets.
import type { Backend } from '../backend/backend.js';
import { type FisherSketchError, invalidArgument } from '../core/errors.js';
import type { Preprocess } from '../features/registry.js';
import type { ResidualMap } from '../ridge/residuals.js';
import { isProportionate } from '../solve/problem.js';
import { LambdaWalk, type Visit } from './lambda-walk.js';
import type { Judgement, Objective } from './objective.js';
import type { Boundary, SearchLimits } from './setup.js';
import type { FeatureSpace, SpaceSource } from './spaces.js';

/** One setting that was tried. λ is 10 to its exponent, times a row's mean squared length. */
export interface Candidate<Judged extends Judgement> extends Visit<Judged> {
  preprocess: Preprocess;
  kernel: Boundary;
  lambda: number;
}

/** A space with the values of λ to fit in it, in order of preference. Without a search none is judged. */
export interface Finalist<Judged> {
  space: FeatureSpace;
  candidates: readonly { exponent: number; judged?: Judged }[];
}

export interface SearchResult<Judged extends Judgement> {
  all: Candidate<Judged>[];
  /** The best recipe under the linear kernel, and the winner, which may be the same. */
  linear: Finalist<Judged>;
  best: Finalist<Judged>;
}

// A candidate must lower the summed loss by its penalty to beat the usual choice. Without that, the
// search would follow the noise of a small set. These and the recipes' were chosen on 61 public data sets.
const rbfPenalty = 6;
const penaltyPerDecade = 0.5;
const usualExponent = -1;
const lowStarts = [-4, -7];
// A tiny λ finds what the usual one misses only where that leaves at least this share unfitted.
const leastUnfittedShare = 0.5;
const exponentRanges = { linear: [-8, 2], rbf: [-5, 1] } as const;

/** λ at this exponent, unless the user gave one. */
export function lambdaAt(exponent: number, rowEnergy: number, { lambda }: SearchLimits): number {
  return lambda ?? rowEnergy * 10 ** exponent;
}

/** tr(R)/n is the share of the rows' directions that this λ leaves unfitted. */
async function leavesMuchUnfitted(map: ResidualMap | null): Promise<boolean> {
  const shares = await (await map?.make())?.diagonal();
  return !shares || shares.reduce((sum, share) => sum + share) > leastUnfittedShare * shares.length;
}

/** A space's candidates, cheapest first. From the cheapest start, λ moves down and then up by decades. */
async function explore<Judged extends Judgement>(
  space: FeatureSpace,
  penalty: number,
  objective: Objective<Judged, unknown>,
  limits: SearchLimits,
): Promise<Candidate<Judged>[]> {
  const { path, preprocess, varies } = space;
  if (!varies || (limits.lambda && !isProportionate(limits.lambda, path.trace))) return [];
  const kernel = space.rbf ? 'rbf' : 'linear';
  let map = null as ResidualMap | null;
  const walk = new LambdaWalk({
    start: usualExponent,
    range: exponentRanges[kernel],
    penalty: (exponent) => penalty + penaltyPerDecade * Math.abs(exponent - usualExponent),
    judge: (exponent) =>
      objective.judge((map = space.at(lambdaAt(exponent, path.rowEnergy, limits)))),
  });
  await walk.visit();
  if (limits.lambda === undefined) {
    if (!space.rbf && (await leavesMuchUnfitted(map)) && (await path.hasWeakDirections()))
      for (const start of lowStarts) await walk.visit(start);
    await walk.descend([-1, 1]);
  }
  return walk.visits
    .sort((a, b) => a.cost - b.cost)
    .map((visit) => {
      const lambda = lambdaAt(visit.exponent, path.rowEnergy, limits);
      return { ...visit, preprocess, kernel, lambda };
    });
}

export function nothingFits({ lambda }: SearchLimits): FisherSketchError {
  return invalidArgument(
    lambda === undefined
      ? "After this preprocessing all rows of X are alike, or differ only by rounding. Pass preprocess: 'auto', or rescale X."
      : `lambda is ${lambda}, out of all proportion to the preprocessed X. Leave it out, and it is searched.`,
  );
}

async function usualChoice(
  spaces: SpaceSource,
  limits: SearchLimits,
): Promise<SearchResult<never>> {
  const candidates = [{ exponent: usualExponent }];
  const linear = { space: await spaces.linear(limits.recipes[0].name, true), candidates };
  if (limits.kernels.includes('linear')) return { all: [], linear, best: linear };
  return { all: [], linear, best: { space: await spaces.rbf(linear.space), candidates } };
}

export async function search<Judged extends Judgement>(
  { progress }: Backend,
  spaces: SpaceSource,
  objective: Objective<Judged, unknown>,
  limits: SearchLimits,
): Promise<SearchResult<Judged>> {
  if (!objective.canJudge) return usualChoice(spaces, limits);
  const { recipes, kernels } = limits;
  const triesRbf = kernels.includes('rbf');
  const onSketch = spaces.sketches && recipes.length > 1;
  const rounds = recipes.length + Number(onSketch) + Number(triesRbf);
  const all = new Map<string, Candidate<Judged>[]>();
  let done = 0;
  type Explored = Finalist<Judged> & { cost: number; penalty: number };
  const tryOut = (open: () => Promise<FeatureSpace>, penalty: number): Promise<Explored> => {
    progress.enter('searching', ++done / rounds);
    return progress.quietly(async () => {
      const space = await open();
      const candidates = await explore(space, penalty, objective, limits);
      all.set(
        space.rbf ? 'rbf' : space.preprocess,
        candidates.toSorted((a, b) => a.lambda - b.lambda),
      );
      return { space, candidates, penalty, cost: candidates.at(0)?.cost ?? Infinity };
    });
  };

  let linear: Explored | undefined;
  for (const { name, penalty } of recipes) {
    const explored = await tryOut(
      () => (onSketch ? spaces.sketched(name) : spaces.linear(name, triesRbf)),
      penalty,
    );
    if (explored.cost < (linear?.cost ?? Infinity)) linear = explored;
  }
  if (!linear) throw nothingFits(limits);
  const { preprocess } = linear.space;
  if (onSketch) linear = await tryOut(() => spaces.linear(preprocess, triesRbf), linear.penalty);
  if (linear.cost === Infinity) throw nothingFits(limits);
  const { space, penalty } = linear;
  const curved = triesRbf ? await tryOut(() => spaces.rbf(space), penalty + rbfPenalty) : undefined;
  const best =
    curved && (curved.cost < linear.cost || !kernels.includes('linear')) ? curved : linear;
  if (best.cost === Infinity) throw nothingFits(limits);
  return { all: [...all.values()].flat(), linear, best };
}
