// The search and the final fit of the hinge, for classes and for tags.
import type { Backend } from '../../backend/backend.js';
import { sparseTransposed } from '../../backend/sparse-algebra.js';
import type { EncodedLabels } from '../../core/labels.js';
import { isSparse, type Matrix } from '../../core/matrix.js';
import { SparseWriter } from '../../data/sparse-writer.js';
import { recipeNamed } from '../../features/registry.js';
import type { Recipe } from '../../features/stage.js';
import type { Margins } from '../../predict/margin-map.js';
import { LambdaWalk } from '../../search/lambda-walk.js';
import type { NamedRecipe } from '../../search/limits.js';
import type { Judgement } from '../../search/objective.js';
import { type Candidate, nothingFits } from '../../search/search.js';
import type { FitSetup } from '../../search/setup.js';
import { isProportionate } from '../../solve/problem.js';
import type { HingeFolds } from './folds.js';
import { type Accepted, gramIfQuicker, OneAgainstRest, type Start } from './one-against-rest.js';
import { type HingeRows, hingeRows } from './rows.js';

export interface HingeProblem<Judged> {
  setup: FitSetup;
  accepted: Accepted;
  /** Where a row has one label, and perhaps a weight. */
  labels?: EncodedLabels;
  /** Whether one SVM speaks for two classes: for the second, and against the first. */
  isMirrored?: boolean;
  folds: HingeFolds;
  /** From the margins of `folds.scored`, a column for each SVM. Undefined if those rows are too few. */
  judge: ((margins: Matrix) => Promise<Judged>) | undefined;
}

export interface HingeFit<Judged extends Judgement> {
  recipe: NamedRecipe;
  lambda: number;
  rows: HingeRows;
  margins: Margins;
  /** The same map, for `rows.x`. */
  marginsOfRows: Margins;
  judged: Judged | undefined;
  candidates: Candidate<Judged>[];
  converged: boolean;
}

// λ is 1/(2C). On rows of length 1 the usual C is 2, and the search moves from it by factors of 4.
const usualLambda = 0.25;
const lambdaFactor = 4;
const mostSteps = { onTerms: 1, onOthers: 3 };
// What the columns beside a text may be multiplied by.
const dampings = [1, 0.3, 0.1];
const fewSvms = 4;
const penaltyPerStep = 0.5;
// On sparse rows of length 1, the weights below this are most of them, and move no margin that matters.
const leastWeight = 0.005;
// A strong λ makes all weights small, so none is dropped that has this share of its SVM's largest.
const leastShareOfLargest = 0.004;

interface Trial<Judged> {
  recipe: NamedRecipe;
  rows: HingeRows;
  svms: OneAgainstRest;
  lambda: number;
  cost: number;
  judged?: Judged;
  start?: Start;
}

async function open(
  backend: Backend,
  { setup, accepted, labels, folds }: HingeProblem<unknown>,
  recipe: Pick<Recipe, 'stages'>,
  damping: number,
): Promise<{ rows: HingeRows; svms: OneAgainstRest }> {
  return backend.progress.quietly(async () => {
    const rows = await hingeRows(backend, { setup, labels }, recipe, damping);
    const gram = await gramIfQuicker(backend, rows.x, accepted.length * (1 + folds.folds.length));
    return {
      rows,
      svms: new OneAgainstRest(backend, { ...rows, gram }, accepted, setup.seed),
    };
  });
}

/**
 * A text spreads over thousands of columns, so a few numbers that say nothing can drown it. Held-out rows
 * decide, and always at the usual setting, so that a `choice` that is passed back gives the same.
 */
async function chooseDamping(
  backend: Backend,
  problem: HingeProblem<Judgement>,
  enterRefit: () => void,
): Promise<number> {
  const { setup, folds, judge } = problem;
  if (!setup.firstTextColumn || !judge) return 1;
  let best = { damping: 1, loss: Infinity };
  for (const damping of dampings) {
    enterRefit();
    const { svms } = await open(backend, problem, recipeNamed('none'), damping);
    const { margins } = await svms.heldOut(1 / (2 * usualLambda), folds);
    const { loss } = await judge(margins);
    if (loss >= best.loss) break;
    best = { damping, loss };
  }
  return best.damping;
}

async function search<Judged extends Judgement>(
  backend: Backend,
  problem: HingeProblem<Judged>,
): Promise<{ best: Trial<Judged>; candidates: Candidate<Judged>[] }> {
  const { setup, accepted, folds, judge } = problem;
  const { limits } = setup;
  const [{ recipes: offered }] = limits.families;
  // Each candidate costs refits here, so a representation keeps to its first variant.
  const recipes = offered[0].names.representation ? [offered[0]] : offered;
  // On weighted terms, only a large set of a few classes gains from another λ, and can afford to seek it.
  const isWorthWalking = setup.profile ?? (accepted.length <= fewSvms && folds.folds.length === 1);
  const walks = limits.lambda === undefined && isWorthWalking;
  const steps = setup.profile ? mostSteps.onOthers : mostSteps.onTerms;
  let left = 1;
  // It is not known how many refits there will be, so each takes a share of what is left.
  const enterRefit = (): void => {
    left *= 1 - 1 / (1 + recipes.length * (walks ? 3 : 0.25));
    backend.progress.enter('searching', 0.7 * (1 - left));
  };
  const damping = await chooseDamping(backend, problem, enterRefit);
  const candidates: Candidate<Judged>[] = [];
  let best = undefined as Trial<Judged> | undefined;
  for (const recipe of recipes) {
    const { rows, svms } = await open(backend, problem, recipe, damping);
    const { x, energy } = rows;
    const lambdaAt = (exponent: number): number =>
      limits.lambda ?? usualLambda * energy * lambdaFactor ** exponent;
    if (!(energy > 0 && isProportionate(lambdaAt(0), energy * x.rows))) continue;
    if (!judge) return { best: { recipe, rows, svms, lambda: lambdaAt(0), cost: 0 }, candidates };
    const starts = new Map<number, Start>();
    const walk = new LambdaWalk({
      start: 0,
      range: [-steps, steps],
      penalty: (exponent) => recipe.penalty + penaltyPerStep * Math.abs(exponent),
      async judge(exponent) {
        enterRefit();
        const { margins, end } = await svms.heldOut(energy / (2 * lambdaAt(exponent)), folds);
        starts.set(exponent, end);
        return judge(margins);
      },
    });
    await walk.visit();
    if (walks) await walk.descend([1, -1]);
    for (const visit of walk.visits.toSorted((a, b) => a.exponent - b.exponent))
      candidates.push({
        ...visit,
        names: recipe.names,
        kernel: 'linear',
        lambda: lambdaAt(visit.exponent),
      });
    if (!walk.best || walk.best.cost >= (best?.cost ?? Infinity)) continue;
    const { exponent, cost, judged } = walk.best;
    best = {
      recipe,
      rows,
      svms,
      lambda: lambdaAt(exponent),
      cost,
      judged,
      start: starts.get(exponent),
    };
  }
  if (!best) throw nothingFits(limits);
  return { best, candidates };
}

function negligibleAmong(weights: Float64Array): number {
  let largest = 0;
  for (let j = 0; j < weights.length; j++) largest = Math.max(largest, Math.abs(weights[j]));
  return Math.min(leastWeight, leastShareOfLargest * largest);
}

export async function trainHinge<Judged extends Judgement>(
  backend: Backend,
  problem: HingeProblem<Judged>,
): Promise<HingeFit<Judged>> {
  const { best, candidates } = await search(backend, problem);
  const { recipe, lambda, rows, svms, judged, start } = best;
  const { x, mean, energy } = rows;
  const { accepted, isMirrored } = problem;
  const signs = isMirrored ? [-1, 1] : [1];
  const prunes = isSparse(x) && accepted.length > 1;
  const scale = 1 / Math.sqrt(energy);
  const kept = new SparseWriter(signs.length * accepted.length, Float32Array);
  const [intercepts, shifted]: number[][] = [[], []];
  backend.progress.enter('solving', 0.95);
  const converged = await svms.fitAll(energy / (2 * lambda), start, (weights) => {
    const least = prunes ? negligibleAmong(weights.subarray(0, x.cols)) : 0;
    for (const sign of signs) {
      let ofMean = 0;
      for (let j = 0; j < x.cols; j++) {
        if (Math.abs(weights[j]) <= least) continue;
        kept.add(j, sign * weights[j]);
        // With the rounded weight, so that a large mean cancels exactly.
        if (mean) ofMean += Math.fround(weights[j]) * (scale * mean[j]);
      }
      kept.endRow();
      intercepts.push(sign * weights[x.cols]);
      shifted.push(sign * (weights[x.cols] - ofMean));
    }
  });
  backend.progress.enter('solving', 1);
  const byColumn = await backend.perform(sparseTransposed(kept.finish(x.cols)));
  const weights = { ...byColumn, data: new Float32Array(byColumn.data) };
  return {
    recipe,
    lambda,
    rows,
    margins: { weights, scale, intercepts: Float64Array.from(shifted) },
    marginsOfRows: { weights, scale: 1, intercepts: Float64Array.from(intercepts) },
    judged,
    candidates,
    converged,
  };
}
