// Stages are applied in passes. Neighbours that fit into one view share a pass.
import type { Backend } from '../backend/backend.js';
import { denseCopy } from '../backend/copies.js';
import { findNonFinite } from '../backend/kernels/inspection.js';
import { allocate, countingUp, type Data, type DenseData, isSparse } from '../core/matrix.js';
import type { RowWeights } from '../core/weights.js';
import { ExternalMatrix } from '../operator/external.js';
import type { View } from '../operator/view.js';
import { copyViewed, type RawMatrix } from '../operator/viewed.js';
import { type ColumnProfile, profileOf } from './profile.js';
import { stageKinds } from './registry.js';
import type { LearntStage, Recipe } from './stage.js';
import { fill } from './stages/fill.js';

/** Rows after some stages: `x` seen through `view`, which is applied as the rows are read. */
export interface Features {
  stages: LearntStage[];
  x: RawMatrix;
  view: View;
  rowWeights?: RowWeights;
}

const slots: readonly unknown[] = ['fill', 'root', 'weights', 'unitRows'] satisfies (keyof View)[];

/** Whether a stage can share the pass of the one before. */
function follows(before: { name: string } | undefined, stage: { name: string }): boolean {
  if (!before) return true;
  const [first, second] = [before, stage].map(({ name }) => slots.indexOf(stageKinds[name].slot));
  return first >= 0 && second > first;
}

/** Whether all of a recipe's stages share one pass, and so copy nothing. */
export function isOneView({ stages }: { stages: readonly { name: string }[] }): boolean {
  return stages.every((stage, k) => stageKinds[stage.name].slot && follows(stages[k - 1], stage));
}

export function passesOf(stages: readonly LearntStage[]): LearntStage[][] {
  const passes: LearntStage[][] = [];
  for (const [k, stage] of stages.entries()) {
    if (k === 0 || !follows(stages[k - 1], stage)) passes.push([]);
    passes[passes.length - 1].push(stage);
  }
  return passes;
}

/** The view of a pass whose stages have slots. */
export function viewOf(pass: readonly LearntStage[], cols: number): View {
  const given = Object.assign({}, ...pass.map(({ learnt }) => learnt)) as Partial<View>;
  const { root = false, unitRows = false } = given;
  const weights = given.weights ?? allocate(Float64Array, cols).fill(1);
  return { fill: given.fill ?? allocate(Float64Array, cols).fill(NaN), root, weights, unitRows };
}

function copyThrough(backend: Backend, pass: LearntStage[], x: RawMatrix): Promise<Data> {
  return copyViewed(backend, { x, view: viewOf(pass, x.cols), rows: countingUp(x.rows) });
}

/** x itself, or a copy if it is sparse or on disk. */
export async function denseInMemory(backend: Backend, x: RawMatrix): Promise<DenseData> {
  const given = x instanceof ExternalMatrix ? await copyThrough(backend, [], x) : x;
  return isSparse(given) ? backend.perform(denseCopy(given)) : given;
}

/** A copy of all rows after one pass. */
async function applyPass(backend: Backend, pass: LearntStage[], x: RawMatrix): Promise<Data> {
  const [{ name, learnt }] = pass;
  const replay = stageKinds[name].replay?.(learnt);
  if (!replay) return copyThrough(backend, pass, x);
  return backend.perform(replay(x instanceof ExternalMatrix ? await denseInMemory(backend, x) : x));
}

/** For a method that has no stages: x itself, or a copy with its columns' means in its gaps. */
export async function withGapsFilled(
  backend: Backend,
  x: Data,
): Promise<{ x: Data; filled: number }> {
  if ((await backend.run(findNonFinite, { values: x.data })) < 0) return { x, filled: 0 };
  const profile = await profileOf(backend, x);
  const learnt = await backend.perform(fill.learn(profile, x));
  return { x: await applyPass(backend, [{ name: fill.name, learnt }], x), filled: profile.gaps };
}

/** Applies learnt stages to a whole matrix. Only the passes before a last view copy it. */
export async function throughStages(
  backend: Backend,
  stages: LearntStage[],
  given: RawMatrix,
): Promise<Features> {
  const passes = passesOf(stages);
  const last = stageKinds[stages[stages.length - 1].name].slot ? passes.pop() : [];
  let x = given;
  for (const pass of passes) x = await applyPass(backend, pass, x);
  return { stages, x, view: viewOf(last ?? [], x.cols) };
}

/** Learns a recipe's stages in turn. `profile` is that of `x`. */
export async function learnStages(
  backend: Backend,
  recipe: Pick<Recipe, 'stages'>,
  { x, profile }: { x: RawMatrix; profile: ColumnProfile },
): Promise<Features> {
  const stages: LearntStage[] = [];
  let applied = 0;
  let profiled = x;
  for (const stage of recipe.stages) {
    if (!follows(stages.at(-1), stage)) {
      x = await applyPass(backend, stages.slice(applied), x);
      applied = stages.length;
    }
    if (profiled !== x && !stage.takesEarlierProfile) {
      profile = await profileOf(backend, x, profile.weights);
      profiled = x;
    }
    stages.push({ name: stage.name, learnt: await backend.perform(stage.learn(profile, x)) });
  }
  return {
    ...(await throughStages(backend, stages.slice(applied), x)),
    stages,
    rowWeights: profile.weights,
  };
}
