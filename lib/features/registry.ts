import * as recipes from './recipes/index.js';
import type { Recipe, StageKind } from './stage.js';
import { fieldsStage } from './stages/fields.js';
import { keysStage, piecesStage, wordsStage } from './stages/inputs.js';
import { logsStage } from './stages/logs.js';
import { ranksStage } from './stages/ranks.js';
import { rbfStage } from './stages/rbf.js';
import { shapesStage } from './stages/shapes.js';
import { slopesStage } from './stages/slopes.js';

/** A way of preprocessing. */
export type Preprocess = keyof typeof recipes;

export const recipeNames = (Object.keys(recipes) as Preprocess[]).sort(
  (a, b) => recipes[a].order - recipes[b].order,
);

export function recipeNamed(name: Preprocess): Recipe {
  return recipes[name];
}

const ofSamples = [wordsStage, piecesStage, keysStage, fieldsStage];
const ofRepresentations = [ranksStage, logsStage, slopesStage, shapesStage];
const inRecipes = recipeNames.flatMap((name) => recipes[name].stages);

/** Every stage that a model can hold, by its name. */
export const stageKinds: Readonly<Record<string, StageKind>> = Object.fromEntries(
  [...ofSamples, ...ofRepresentations, ...inRecipes, rbfStage].map((kind) => [kind.name, kind]),
);
