import * as recipes from './recipes/index.js';
import type { Recipe, StageKind } from './stage.js';
import { fieldsStage } from './stages/fields.js';
import { keysStage, piecesStage, wordsStage } from './stages/inputs.js';
import { rbfStage } from './stages/rbf.js';

/** A way of preprocessing. */
export type Preprocess = keyof typeof recipes;

export const recipeNames = (Object.keys(recipes) as Preprocess[]).sort(
  (a, b) => recipes[a].order - recipes[b].order,
);

export function recipeNamed(name: Preprocess): Recipe {
  return recipes[name];
}

const inRecipes = recipeNames.flatMap((name) => recipes[name].stages);

/** Every stage that a model can hold, by its name. */
export const stageKinds: Readonly<Record<string, StageKind>> = Object.fromEntries(
  [wordsStage, piecesStage, keysStage, fieldsStage, rbfStage, ...inRecipes].map((kind) => [
    kind.name,
    kind,
  ]),
);
