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
const linearExponents = [-8, 2] as const;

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

/** From the cheapest start, λ moves down and then up by decades. Undefined if the space cannot be fitted. */
async function explore<Judged extends Judgement>(
  space: FeatureSpace,
  penalty: number,
  objective: Objective<Judged>,
  limits: SearchLimits,
  start = usualExponent,
): Promise<LambdaWalk<Judged> | undefined> {
  const { path, varies } = space;
  if (!varies || (limits.lambda && !isProportionate(limits.lambda, path.trace))) return undefined;
  let map = null as ResidualMap | null;
  const walk = new LambdaWalk({
    start,
    range: space.rbf ? limits.style.rbf.exponents : linearExponents,
    penalty: (exponent) =>
      penalty +
      Math.max(
        penaltyPerDecade * (usualExponent - exponent),
        limits.style.penaltyForStronger * (exponent - usualExponent),
      ),
    judge: (exponent) =>
      objective.judge((map = space.at(lambdaAt(exponent, path.rowEnergy, limits)))),
  });
  await walk.visit();
  if (limits.lambda === undefined) {
    if (!space.rbf && (await leavesMuchUnfitted(map)) && (await path.hasWeakDirections()))
      for (const low of lowStarts) await walk.visit(low);
    await walk.descend([-1, 1]);
  }
  return walk;
}

/** Cheapest first. */
function candidatesOf<Judged extends Judgement>(
  walk: LambdaWalk<Judged> | undefined,
  { path, recipe, rbf }: FeatureSpace,
  limits: SearchLimits,
): Candidate<Judged>[] {
  return (walk?.visits ?? [])
    .toSorted((a, b) => a.cost - b.cost)
    .map((visit) => {
      const lambda = lambdaAt(visit.exponent, path.rowEnergy, limits);
      return { ...visit, names: recipe.names, kernel: rbf ? 'rbf' : 'linear', lambda };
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

interface Explored<Judged> extends Finalist<Judged> {
  cost: number;
  /** Moves λ on by half a decade, if the style allows that and it pays. */
  refined(): Promise<Explored<Judged>>;
}

/** Explores a space, with this penalty. `linear` is the candidate that an RBF space is made from. */
type TryOut<Judged> = (
  open: () => Promise<FeatureSpace>,
  penalty: number,
  how?: { limits?: SearchLimits; linear?: Explored<Judged> },
) => Promise<Explored<Judged>>;

function comparesOnSketch(spaces: SpaceSource, recipes: Family['recipes']): boolean {
  return spaces.sketches && recipes.length > 1;
}

/** The cheapest of a family under the linear kernel, unless nothing fits. */
async function bestLinear<Judged>(
  { recipes, kernels }: Family,
  spaces: SpaceSource,
  tryOut: TryOut<Judged>,
  limits: SearchLimits,
): Promise<Explored<Judged> | undefined> {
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
      freesLambda ? { limits: { ...limits, lambda: undefined } } : {},
    );
    if (explored.cost < (linear?.cost ?? Infinity)) linear = explored;
  }
  if (!linear) return undefined;
  const { space: leader } = linear;
  const { recipe } = leader;
  const reopen = async (): Promise<FeatureSpace> =>
    onSketch ? spaces.linear(recipe, triesRbf) : leader;
  if (onSketch || freesLambda) linear = await tryOut(reopen, recipe.penalty);
  return linear.cost < Infinity ? linear : undefined;
}

/** That candidate, or RBF on its recipe, as far as the family allows each. */
async function bestKernel<Judged>(
  { kernels, rbfPenalty }: Family,
  linear: Explored<Judged>,
  spaces: SpaceSource,
  tryOut: TryOut<Judged>,
): Promise<Explored<Judged>> {
  if (!kernels.includes('rbf')) return linear;
  const { space } = linear;
  const curved = await tryOut(() => spaces.rbf(space), space.recipe.penalty + rbfPenalty, {
    linear,
  });
  return curved.cost < linear.cost || !kernels.includes('linear') ? curved : linear;
}

export async function search<Judged extends Judgement>(
  { progress }: Backend,
  spaces: SpaceSource,
  objective: Objective<Judged>,
  limits: SearchLimits,
): Promise<SearchResult<Judged>> {
  const { families, style } = limits;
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
  const tryOut: TryOut<Judged> = (open, penalty, { limits: within = limits, linear } = {}) => {
    progress.enter('searching', Math.min(1, ++done / rounds));
    return progress.quietly(async () => {
      const space = await open();
      const start =
        linear &&
        (style.rbf.followsLinear
          ? Math.min(linear.candidates[0].exponent, style.rbf.exponents[1])
          : rbfStart);
      const walk = await explore(space, penalty, objective, within, start);
      if (space.rbf) rbfStart ??= walk?.best?.exponent;
      const explored = (): Explored<Judged> => {
        const candidates = candidatesOf(walk, space, within);
        const byLambda = candidates.toSorted((a, b) => a.lambda - b.lambda);
        if (within === limits) all.set(space.rbf ?? space.recipe, byLambda);
        const refined = async (): Promise<Explored<Judged>> => {
          if (style.triesHalfStep) await walk?.halve();
          return explored();
        };
        return { space, candidates, cost: candidates.at(0)?.cost ?? Infinity, refined };
      };
      return explored();
    });
  };
  let winner: Record<'linear' | 'best', Explored<Judged>> | undefined;
  let leastLinear = Infinity;
  for (const family of families) {
    const linear = await bestLinear(family, spaces, tryOut, limits);
    if (!linear) continue;
    const { representation } = linear.space.recipe.names;
    if (linear.cost >= leastLinear && style.rbf.needsLead.some((name) => name === representation))
      continue;
    leastLinear = Math.min(leastLinear, linear.cost);
    const best = await bestKernel(family, linear, spaces, tryOut);
    if (best.cost < (winner?.best.cost ?? Infinity)) winner = { linear, best };
  }
  if (!winner) throw nothingFits(limits);
  const { best: coarse } = winner;
  const best = await progress.quietly(() => coarse.refined());
  return { all: [...all.values()].flat(), linear: best.space.rbf ? winner.linear : best, best };
}
