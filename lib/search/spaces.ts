// A space is the search's rows under one view and one kernel. Nothing here depends on the labels.
import type { Backend } from '../backend/backend.js';
import { denseDoubles } from '../backend/dense-copy.js';
import type { FactorMemory } from '../backend/inverse-factor.js';
import { addToRows, centerGram } from '../backend/kernels/elementwise.js';
import { requireMemory } from '../backend/memory.js';
import { type Matrix, Reusable } from '../core/matrix.js';
import { philox, streams } from '../core/random.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { ColumnProfile } from '../features/profile.js';
import { learnView, type Preprocess, type View } from '../features/view.js';
import { rbfMatrix } from '../methods/classifier/rbf.js';
import { DenseOperator } from '../operator/dense.js';
import type { DataOperator } from '../operator/operator.js';
import {
  copyViewed,
  foldViewed,
  isSparseRaw,
  type KnownGrams,
  openViewed,
  panelMemory,
  type RawMatrix,
  type ViewedRows,
} from '../operator/viewed.js';
import { type Geometry, geometryOfColumns, geometryOfRows } from '../ridge/residuals.js';
import { mostSearchRows, type Scope } from './scope.js';

export interface Space extends Geometry {
  preprocess: Preprocess;
  view: View;
  /** Of the preprocessed rows. */
  operator: DataOperator;
  /** Their centred Gram matrix, if the search has made it exactly. */
  gram?: Matrix;
  /** Set for the RBF kernel. `matrix` is centred, and `means` were its columns' means before. */
  rbf?: { matrix: Matrix; width: number; means: Float64Array };
}

// A sketch of so many columns for each row ranks the views as the whole data does.
const sketchColumnsPerRow = 8;
// 134 MB, which still leaves four columns for each of the most rows that are searched.
const mostSketchEntries = 2 ** 24;
// Below so many multiply-adds, an exact Gram matrix takes no longer than reading the data.
const leastWorkToSketch = 2e9;

function* withRandomSigns(weights: Float64Array, seed: number): Steps<Float64Array> {
  const signed = weights.slice();
  const bits = new Uint32Array(4);
  yield* eachIndex(signed.length, 4, (j) => {
    if (j % 128 === 0) philox({ seed, stream: streams.searchSigns, draw: 0 }, j / 128, bits);
    if ((bits[(j >>> 5) % 4] >>> (j % 32)) & 1) signed[j] *= -1;
  });
  return signed;
}

export type SpaceSource = Pick<Spaces, 'sketches' | 'sketched' | 'linear' | 'rbf'>;

export class Spaces {
  /** Whether views are first compared on a sketch of the columns. */
  readonly sketches: boolean;
  readonly panels = panelMemory();
  readonly #workspace: FactorMemory;
  readonly #backend: Backend;
  readonly #x: RawMatrix;
  readonly #profile: ColumnProfile;
  readonly #scope: Scope;
  readonly #seed: number;
  readonly #sketchWidth: number;

  constructor(
    backend: Backend,
    data: { x: RawMatrix; profile: ColumnProfile; scope: Scope; seed: number },
    workspace: FactorMemory = { factor: new Reusable(), vectors: new Reusable() },
  ) {
    this.#workspace = workspace;
    const { x, scope } = data;
    this.#backend = backend;
    this.#x = x;
    this.#profile = data.profile;
    this.#scope = scope;
    this.#seed = data.seed;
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

  /** Only for comparing views: its operator and its Gram matrix are those of the sketch. */
  async sketched(preprocess: Preprocess): Promise<Space> {
    const backend = this.#backend;
    const { x, view, rows } = await this.#viewed(preprocess);
    if (isSparseRaw(x)) return this.linear(preprocess, true);
    const weights = await backend.perform(withRandomSigns(view.weights, this.#seed));
    // Only its Gram matrix is kept, so the sketch can borrow the memory of later passes.
    const out = this.panels[0].shaped(rows.length, this.#sketchWidth);
    await foldViewed(backend, { x, rows, view: { ...view, weights } }, out);
    const operator = new DenseOperator(backend, out, { center: true, standardize: false });
    return { ...(await this.#roughUnlessWeak(operator, {})), preprocess, view, operator };
  }

  /** Unless it must be `exact`, a large Gram matrix is taken to four digits. */
  async linear(preprocess: Preprocess, exact: boolean): Promise<Space> {
    const viewed = await this.#viewed(preprocess);
    const known: KnownGrams = {};
    const operator = await openViewed(this.#backend, viewed, this.panels, known);
    const geometry = this.#scope.isTall
      ? await this.#ofColumns(operator, viewed, known)
      : this.sketches && !exact
        ? await this.#roughUnlessWeak(operator, known)
        : geometryOfRows(this.#backend, (known.rows = await operator.rowGram()), this.#workspace);
    return { ...geometry, preprocess, view: viewed.view, operator, gram: known.rows };
  }

  async rbf(linear: Space): Promise<Space> {
    const backend = this.#backend;
    const { rows } = linear.operator;
    requireMemory(5 * 8 * rows ** 2, `An RBF model of ${rows} rows`, "Pass kernel: 'linear'");
    const rbf = await backend.perform(rbfMatrix(linear.gram ?? (await linear.operator.rowGram())));
    await backend.run(centerGram, { m: rbf.matrix });
    return { ...linear, ...geometryOfRows(backend, rbf.matrix, this.#workspace), rbf };
  }

  async #viewed(preprocess: Preprocess): Promise<ViewedRows> {
    const view = await this.#backend.perform(learnView(preprocess, this.#profile));
    return { x: this.#x, view, rows: this.#scope.rows };
  }

  /** Rounding to 16 bits would drown the weak directions that a tiny λ is there to use. */
  async #roughUnlessWeak(operator: DataOperator, known: KnownGrams): Promise<Geometry> {
    const { storage, cols, backend } = operator;
    if (storage.kind === 'dense' && backend.info().quickGramBits.includes(16)) {
      const signs = { seed: this.#seed, stream: streams.fold, draw: 0 };
      known.roughRows = await storage.roughRowGram({ size: cols, bits: 16, signs });
      const rough = geometryOfRows(backend, known.roughRows, this.#workspace);
      if (!(await rough.hasWeakDirections())) return rough;
    }
    known.rows = await operator.rowGram();
    return geometryOfRows(backend, known.rows, this.#workspace);
  }

  async #ofColumns(
    operator: DataOperator,
    viewed: ViewedRows,
    known: KnownGrams,
  ): Promise<Geometry> {
    const backend = this.#backend;
    const { scored } = this.#scope;
    const gram = (known.columns = await operator.columnGram());
    const copy = await copyViewed(backend, {
      ...viewed,
      rows: scored.map((place) => viewed.rows[place]),
    });
    const scoredRows = await backend.perform(denseDoubles(copy));
    await backend.run(addToRows, {
      m: scoredRows,
      row: (await operator.statistics()).mean,
      factor: -1,
    });
    return geometryOfColumns(operator, { gram, scored, scoredRows }, this.#workspace);
  }
}
