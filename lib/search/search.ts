// Finds the cheapest representation, recipe, kernel and λ. It knows nothing of what a recipe does, or of the targets.
import type { Backend } from '../backend/backend.js';
import { type FisherSketchError, invalidArgument } from '../core/errors.js';
import type { ResidualMap } from '../ridge/residuals.js';
import { isProportionate } from '../solve/problem.js';
import { LambdaWalk, type Visit } from './lambda-walk.js';
import type { Boundary, Family, RecipeNames, SearchLimits } from './limits.js';
import type { Judgement, Objective } from './objective.js';
import type { FeatureSpace, SpaceSource } from './spaces.js';

/** One setting that was tried. λ is 10 to its exponent, times a row's mean squared length. */
export interface Candidate<Judged extends Judgement> extends Visit<Judged> {
  names: RecipeNames;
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
  /** The winner's recipe under the linear kernel, and the winner, which may be the same. */
  linear: Finalist<Judged>;
  best: Finalist<Judged>;
}

// A candidate must lower the summed loss by its penalty to beat the usual choice. Without that, the
// search would follow the noise of a small set. These and the recipes' were chosen on 61 public data sets.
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
  if (!shares) return true;
  // The copies that a weight stands for add directions, which no λ fits.
  const rows = map?.weights?.total ?? shares.length;
  return (
    shares.reduce((sum, share) => sum + share, rows - shares.length) > leastUnfittedShare * rows
  );
}

/** A space's candidates, cheapest first. From the cheapest start, λ moves down and then up by decades. */
async function explore<Judged extends Judgement>(
  space: FeatureSpace,
  penalty: number,
  objective: Objective<Judged, unknown>,
  limits: SearchLimits,
  start = usualExponent,
): Promise<Candidate<Judged>[]> {
  const { path, recipe, varies } = space;
  if (!varies || (limits.lambda && !isProportionate(limits.lambda, path.trace))) return [];
  const kernel = space.rbf ? 'rbf' : 'linear';
  let map = null as ResidualMap | null;
  const walk = new LambdaWalk({
    start,
    range: exponentRanges[kernel],
    penalty: (exponent) => penalty + penaltyPerDecade * Math.abs(exponent - usualExponent),
    judge: (exponent) =>
      objective.judge((map = space.at(lambdaAt(exponent, path.rowEnergy, limits)))),
  });
  await walk.visit();
  if (limits.lambda === undefined) {
    if (!space.rbf && (await leavesMuchUnfitted(map)) && (await path.hasWeakDirections()))
      for (const low of lowStarts) await walk.visit(low);
    await walk.descend([-1, 1]);
  }
  return walk.visits
    .sort((a, b) => a.cost - b.cost)
    .map((visit) => {
      const lambda = lambdaAt(visit.exponent, path.rowEnergy, limits);
      return { ...visit, names: recipe.names, kernel, lambda };
    });
}

export function nothingFits({ lambda, families }: SearchLimits): FisherSketchError {
  const { representation } = families[0].recipes[0].names;
  if (representation && lambda === undefined) {
    const why =
      representation === 'logs'
        ? 'as with one column, or no positive value'
        : 'as with too few columns';
    return invalidArgument(
      `As '${representation}', all rows of X are alike, ${why}. Leave out representation.`,
    );
  }
  return invalidArgument(
    lambda === undefined
      ? "After this preprocessing all rows of X are alike, or differ only by rounding. Pass preprocess: 'auto', or rescale X."
      : `lambda is ${lambda}, out of all proportion to the preprocessed X. Leave it out, and it is searched.`,
  );
}

async function usualChoice(
  spaces: SpaceSource,
  { recipes, kernels }: Family,
): Promise<SearchResult<never>> {
  const candidates = [{ exponent: usualExponent }];
  const linear = { space: await spaces.linear(recipes[0], true), candidates };
  if (kernels.includes('linear')) return { all: [], linear, best: linear };
  return { all: [], linear, best: { space: await spaces.rbf(linear.space), candidates } };
}

type Explored<Judged> = Finalist<Judged> & { cost: number };

/** Explores a space, with this penalty, and under other limits if need be. */
type TryOut<Judged> = (
  open: () => Promise<FeatureSpace>,
  penalty: number,
  limits?: SearchLimits,
) => Promise<Explored<Judged>>;

function comparesOnSketch(spaces: SpaceSource, recipes: Family['recipes']): boolean {
  return spaces.sketches && recipes.length > 1;
}

/** The cheapest of a family, unless nothing fits. */
async function searchFamily<Judged>(
  { recipes, kernels, rbfPenalty }: Family,
  spaces: SpaceSource,
  tryOut: TryOut<Judged>,
  limits: SearchLimits,
): Promise<Record<'linear' | 'best', Explored<Judged>> | undefined> {
  const triesRbf = kernels.includes('rbf');
  const onSketch = comparesOnSketch(spaces, recipes);
  // A choice cannot tell variants apart, so a λ that comes back with it must have no say among them.
  const freesLambda =
    limits.lambda !== undefined && recipes.length > 1 && recipes[0].names.representation;
  let linear: Explored<Judged> | undefined;
  for (const recipe of recipes) {
    const explored = await tryOut(
      () => (onSketch ? spaces.sketched(recipe) : spaces.linear(recipe, triesRbf)),
      recipe.penalty,
      freesLambda ? { ...limits, lambda: undefined } : limits,
    );
    if (explored.cost < (linear?.cost ?? Infinity)) linear = explored;
  }
  if (!linear) return undefined;
  const { space: leader } = linear;
  const { recipe } = leader;
  const reopen = async (): Promise<FeatureSpace> =>
    onSketch ? spaces.linear(recipe, triesRbf) : leader;
  if (onSketch || freesLambda) linear = await tryOut(reopen, recipe.penalty);
  if (linear.cost === Infinity) return undefined;
  const { space } = linear;
  const curved = triesRbf && (await tryOut(() => spaces.rbf(space), recipe.penalty + rbfPenalty));
  const best =
    curved && (curved.cost < linear.cost || !kernels.includes('linear')) ? curved : linear;
  return best.cost < Infinity ? { linear, best } : undefined;
}

export async function search<Judged extends Judgement>(
  { progress }: Backend,
  spaces: SpaceSource,
  objective: Objective<Judged, unknown>,
  limits: SearchLimits,
): Promise<SearchResult<Judged>> {
  const { families } = limits;
  if (!objective.canJudge) return usualChoice(spaces, families[0]);
  const rounds = families.reduce(
    (sum, { recipes, kernels }) =>
      sum +
      recipes.length +
      Number(comparesOnSketch(spaces, recipes)) +
      Number(kernels.includes('rbf')),
    0,
  );
  // A second look at a recipe replaces the first.
  const all = new Map<object, Candidate<Judged>[]>();
  let done = 0;
  // RBF's values have one scale, so a later walk saves steps by starting where the first ended.
  let rbfStart: number | undefined;
  const tryOut: TryOut<Judged> = (open, penalty, within = limits) => {
    progress.enter('searching', Math.min(1, ++done / rounds));
    return progress.quietly(async () => {
      const space = await open();
      const candidates = await explore(space, penalty, objective, within, space.rbf && rbfStart);
      if (space.rbf) rbfStart ??= candidates.at(0)?.exponent;
      const byLambda = candidates.toSorted((a, b) => a.lambda - b.lambda);
      if (within === limits) all.set(space.rbf ?? space.recipe, byLambda);
      return { space, candidates, cost: candidates.at(0)?.cost ?? Infinity };
    });
  };
  let winner: Awaited<ReturnType<typeof searchFamily<Judged>>>;
  for (const family of families) {
    const found = await searchFamily(family, spaces, tryOut, limits);
    if (found && found.best.cost < (winner?.best.cost ?? Infinity)) winner = found;
  }
  if (!winner) throw nothingFits(limits);
  return { all: [...all.values()].flat(), ...winner };
}
