// A feature space is the search's rows under one recipe and one kernel. Nothing here depends on the targets.
import { gramOfColumns } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { denseDoubles } from '../backend/copies.js';
import { columnMoments, foldingWeights } from '../backend/kernels/dense-gram.js';
import { addToRows } from '../backend/kernels/elementwise.js';
import { fitsInMemory, requireMemory } from '../backend/memory.js';
import { weighRows } from '../backend/weighted-algebra.js';
import { type DenseData, Reusable } from '../core/matrix.js';
import { streams } from '../core/random.js';
import { leaveSpare } from '../core/spares.js';
import { weightsAmong } from '../core/weights.js';
import { type Features, isOneView, learnStages } from '../features/passes.js';
import { rbfMatrix } from '../features/stages/rbf.js';
import { ExternalMatrix } from '../operator/external.js';
import { openOperator } from '../operator/open.js';
import type { DataOperator } from '../operator/operator.js';
import { emptyMoments, onlyCentered } from '../operator/statistics.js';
import { openWithGrams } from '../operator/viewed-grams.js';
import {
  copyViewed,
  foldViewed,
  isSparseRaw,
  openViewed,
  panelMemory,
  type ViewedRows,
} from '../operator/viewed.js';
import { ColumnPath } from '../ridge/column-path.js';
import { openRowPath } from '../ridge/open-path.js';
import type { PathMemory, RidgePath } from '../ridge/path.js';
import { RowPath } from '../ridge/row-path.js';
import type { NamedRecipe } from './limits.js';
import { mostSearchRows } from './scope.js';
import type { SearchSetup } from './setup.js';

export interface FeatureSpace {
  recipe: NamedRecipe;
  /** Of all rows, of which the search may see a sample. */
  features: Features;
  /** Of the preprocessed rows. Its solvers reuse the Gram matrix of the search. */
  operator: DataOperator;
  path: RidgePath;
  /** False if the preprocessed rows are all alike. */
  varies: boolean;
  /** Set for the RBF kernel. `means` were those of the path's columns, before they were centred. */
  rbf?: { path: RowPath; width: number; means: Float64Array };
  at: RidgePath['pendingAt'];
}

// A sketch of so many columns for each row ranks the recipes as the whole data does.
const sketchColumnsPerRow = 8;
// 134 MB, which still leaves four columns for each of the most rows that are searched.
const mostSketchEntries = 2 ** 24;
// Below so many multiply-adds, an exact Gram matrix takes no longer than reading the data.
const leastWorkToSketch = 2e9;
// With more rows, the Gram matrices cost far more than the passes, and would crowd the cache.
const mostRowsInOnePass = 640;
// Rows of length 1 that differ by less than this are one point, as with a single column.
const leastUnitRowEnergy = 1e-20;

type Opened = Pick<FeatureSpace, 'operator' | 'path'>;

function spaceOf(
  recipe: NamedRecipe,
  features: Features,
  { operator, path }: Opened,
): FeatureSpace {
  const varies = path.rowEnergy > (features.view.unitRows ? leastUnitRowEnergy : 0);
  return { recipe, features, operator, path, varies, at: (lambda) => path.pendingAt(lambda) };
}

export type SpaceSource = Pick<Spaces, 'sketches' | 'sketched' | 'linear' | 'rbf'>;

export class Spaces {
  /** Whether recipes are first compared on a sketch of the columns. */
  readonly sketches: boolean;
  readonly panels = panelMemory();
  readonly #memory: PathMemory;
  readonly #backend: Backend;
  readonly #setup: SearchSetup;
  readonly #sketchWidth: number;
  /** Spaces that were opened along with another, and have not been asked for yet. */
  readonly #ready = new Map<NamedRecipe, FeatureSpace>();
  readonly #derived: Pick<FeatureSpace, 'recipe' | 'features'>[] = [];

  constructor(
    backend: Backend,
    setup: SearchSetup,
    memory: PathMemory = {
      factor: new Reusable(),
      whitening: new Reusable(),
      vectors: new Reusable(),
    },
  ) {
    this.#memory = memory;
    this.#backend = backend;
    this.#setup = setup;
    const { x, scope } = setup;
    const rows = scope.rows.length;
    this.sketches =
      !isSparseRaw(x) &&
      rows <= mostSearchRows &&
      x.cols >= 2 * sketchColumnsPerRow * rows &&
      (rows ** 2 * x.cols) / 2 > leastWorkToSketch;
    const order = scope.isTall ? x.cols : rows;
    this.#sketchWidth = Math.min(sketchColumnsPerRow * rows, Math.ceil(mostSketchEntries / rows));
    const sketchBytes = this.sketches ? 8 * rows * this.#sketchWidth : 0;
    requireMemory(
      8 * order * (4 * order + 2 * scope.scored.length) + sketchBytes,
      `Searching on ${rows} rows`,
      'Use fitRfda',
    );
  }

  /** Only for comparing recipes: its operator and its path are those of the sketch. */
  async sketched(recipe: NamedRecipe): Promise<FeatureSpace> {
    const backend = this.#backend;
    const features = await this.#learn(recipe);
    const [{ x, view }, { rows }] = [features, this.#setup.scope];
    if (isSparseRaw(x) || x.cols <= this.#sketchWidth) return this.#open(recipe, features, true);
    const signs = { seed: this.#setup.seed, stream: streams.searchSigns, draw: 0 };
    const signed = await backend.perform(foldingWeights(x.cols, signs, view.weights));
    // Only its Gram matrix is kept, so the sketch can borrow the memory of later passes.
    const out = this.panels[0].shaped(rows.length, this.#sketchWidth);
    await foldViewed(backend, { x, rows, view: { ...view, weights: signed } }, out);
    const weights = await backend.perform(weightsAmong(features.rowWeights, rows));
    const operator = await openOperator(backend, out, onlyCentered, weights);
    return spaceOf(recipe, features, await this.#ofRows(operator, false));
  }

  /** Unless it must be `exact`, a large Gram matrix is taken to four digits. */
  async linear(recipe: NamedRecipe, exact: boolean): Promise<FeatureSpace> {
    const ready = this.#ready.get(recipe);
    this.#ready.delete(recipe);
    return ready ?? this.#open(recipe, await this.#learn(recipe), exact);
  }

  async rbf(linear: FeatureSpace): Promise<FeatureSpace> {
    const backend = this.#backend;
    const { recipe, features, operator } = linear;
    const { rows, weights } = operator;
    requireMemory(5 * 8 * rows ** 2, `An RBF model of ${rows} rows`, "Pass kernel: 'linear'");
    const gram = await operator.rowGram(this.#memory.factor.shaped(rows, rows));
    const { matrix, ...rbf } = await rbfMatrix(backend, gram, {
      weights,
      widening: this.#setup.limits.style.rbf.widening,
    });
    const path = await RowPath.centering(backend, matrix, { memory: this.#memory, weights });
    return { ...spaceOf(recipe, features, { operator, path }), rbf: { ...rbf, path } };
  }

  /** Leaves the representations' large arrays to a later fit, but for what the winner learnt. No space may be used afterwards. */
  close(winner: NamedRecipe): void {
    for (const { recipe, features } of this.#derived.splice(0)) {
      leaveSpare((features.x as DenseData).data);
      const learnt =
        recipe !== winner && recipe.stages[0].largeArrayOf?.(features.stages[0].learnt);
      if (learnt) leaveSpare(learnt);
    }
  }

  async #learn(recipe: NamedRecipe): Promise<Features> {
    const features = await learnStages(this.#backend, recipe, this.#setup);
    if (recipe.names.representation) this.#derived.push({ recipe, features });
    return features;
  }

  async #open(recipe: NamedRecipe, features: Features, exact: boolean): Promise<FeatureSpace> {
    const { rows, scored, isTall } = this.#setup.scope;
    const [{ x }, viewed] = [features, { ...features, rows }];
    // A representation may be far wider than the data, whose rows are then few enough to score them all.
    if (isTall && (x.cols <= rows.length || scored.length < rows.length))
      return spaceOf(recipe, features, await this.#ofColumns(viewed));
    const isExact = exact || !this.sketches;
    if (isExact && !features.rowWeights && !isSparseRaw(x) && !(x instanceof ExternalMatrix))
      return this.#openInOnePass(recipe, features, x);
    const operator = await openViewed(this.#backend, viewed, this.panels);
    return spaceOf(recipe, features, await this.#ofRows(operator, isExact));
  }

  /** The recipes after this one share its pass, if they view the same data and their matrices are small. */
  async #openInOnePass(
    first: NamedRecipe,
    features: Features,
    x: DenseData,
  ): Promise<FeatureSpace> {
    const { scope, limits } = this.#setup;
    const { rows } = scope;
    const sharing = [{ recipe: first, features }];
    const { recipes } = limits.families[0];
    const later = recipes.slice(1 + recipes.indexOf(first));
    const bytes = 8 * (4 * rows.length ** 2 + 3 * x.cols) * recipes.length;
    if (
      x === this.#setup.x &&
      !this.sketches &&
      rows.length <= mostRowsInOnePass &&
      fitsInMemory(2 * bytes)
    ) {
      for (const recipe of later.filter(isOneView))
        sharing.push({ recipe, features: await this.#learn(recipe) });
    }
    const views = sharing.map((each) => each.features.view);
    const opened = await openWithGrams(this.#backend, { x, rows }, views, this.panels);
    const [own, ...others] = opened.map(({ operator, gram }, k) => {
      const path = new RowPath(operator, gram, this.#memory);
      return spaceOf(sharing[k].recipe, sharing[k].features, {
        path,
        operator: path.serving(operator),
      });
    });
    for (const space of others) this.#ready.set(space.recipe, space);
    return own;
  }

  async #ofRows(operator: DataOperator, exact: boolean): Promise<Opened> {
    const { storage, cols, backend } = operator;
    if (!exact && storage.kind === 'dense' && backend.info().quickGramBits.includes(16)) {
      const signs = { seed: this.#setup.seed, stream: streams.fold, draw: 0 };
      const gram = await storage.roughRowGram({ size: cols, bits: 16, signs });
      const path = new RowPath(operator, gram, this.#memory);
      // Rounding to 16 bits would drown the weak directions that a tiny λ is there to use.
      if (!(await path.hasWeakDirections()))
        return { path, operator: path.servingRoughly(operator) };
    }
    const path = await openRowPath(operator, this.#memory);
    return { path, operator: path.serving(operator) };
  }

  async #ofColumns(viewed: ViewedRows): Promise<Opened> {
    const backend = this.#backend;
    const places = this.#setup.scope.scored;
    const rows = places.map((place) => viewed.rows[place]);
    const values = await backend.perform(
      denseDoubles(await copyViewed(backend, { ...viewed, rows })),
    );
    // If all rows are scored, their copy gives the moments and the Gram matrix without another pass.
    const weights = await backend.perform(weightsAmong(viewed.rowWeights, rows));
    const isWhole = rows.length === viewed.rows.length && !isSparseRaw(viewed.x) && !weights;
    const moments = isWhole ? emptyMoments(values.cols) : undefined;
    if (moments) await backend.run(columnMoments, { x: values, ...moments });
    const operator = await openViewed(backend, viewed, this.panels, moments);
    const { mean } = await operator.statistics();
    await backend.run(addToRows, { m: values, row: mean, factor: -1 });
    await weighRows(backend, values, weights, values);
    const gram = await (isWhole ? gramOfColumns(backend, values) : operator.columnGram());
    const path = new ColumnPath(operator, gram, this.#memory, { places, values, weights });
    return { path, operator: path.serving(operator) };
  }
}
