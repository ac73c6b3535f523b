// Products of dense data A with thin matrices, a panel of columns at a time.
import { type Matrix, rowRange } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import type { DenseView } from '../kernels/blocked-product.js';
import type { Address, Region, Workspace } from './module.js';
import { copyTile, copyWork, type Panel, roundUp } from './tiles.js';

// A sweep keeps a panel of up to this many entries for its second half, and copies a larger one twice.
const keptEntries = 2 ** 21;
const tileWork = 2 ** 18;
// Whole register tiles of both products.
const rowStep = 8;

/** One panel of A, with the matching rows of M or AᵀP held transposed, as T. */
class PanelProducts {
  readonly width: number;
  readonly #space: Workspace;
  readonly #view: DenseView;
  readonly #sides: number;
  readonly #tileRows: number;
  readonly #keepsPanel: boolean;
  readonly #tiles: Region;
  readonly #mean: Region;
  readonly #t: Region;
  /** The rows of P or of the result that go with one tile. */
  readonly #beside: Region;
  #panel: Panel;
  #copiedRows = 0;

  constructor(space: Workspace, view: DenseView, sides: number, { readsTwice = false } = {}) {
    const { x } = view;
    // T should stay in the nearest cache.
    this.width = Math.min(x.cols, sides <= 12 ? 240 : 96);
    this.#space = space;
    this.#view = view;
    this.#sides = sides;
    this.#tileRows = Math.min(
      x.rows,
      roundUp(tileWork / (this.width * (sides + copyWork)), rowStep),
    );
    this.#keepsPanel = readsTwice && x.rows * this.width <= keptEntries;
    this.#tiles = space.doubles((this.#keepsPanel ? x.rows : this.#tileRows) * this.width);
    this.#mean = space.doubles(this.width);
    this.#t = space.doubles(sides * this.width);
    this.#beside = space.doubles(this.#tileRows * sides);
    this.#panel = { x, left: 0, cols: 0 };
  }

  select(left: number): void {
    const { x, mean } = this.#view;
    const cols = Math.min(this.width, x.cols - left);
    this.#panel = { x, left, cols };
    this.#copiedRows = 0;
    if (mean) this.#mean.values.set(mean.subarray(left, left + cols));
    else this.#mean.values.fill(0);
  }

  /** T = PᵀA */
  *project(p: Matrix): Steps {
    const { routines } = this.#space;
    const [mean, beside, t] = [this.#mean.address, this.#beside.address, this.#t.address];
    this.#t.values.fill(0);
    yield* this.#eachTile(p, (tile, { rows }) => {
      routines.projectTile(tile, rows, this.#panel.cols, mean, beside, this.#sides, t);
    });
    this.#scale();
  }

  /** out += ATᵀ */
  *expand(out: Matrix): Steps {
    const { routines } = this.#space;
    const [mean, beside, t] = [this.#mean.address, this.#beside.address, this.#t.address];
    this.#scale();
    yield* this.#eachTile(out, (tile, { rows, data }) => {
      routines.expandTile(tile, rows, this.#panel.cols, mean, t, this.#sides, beside);
      data.set(this.#beside.values.subarray(0, data.length));
    });
  }

  /** Sets T from the panel's rows of alpha·M. */
  readFrom({ cols: sides, data }: Matrix, alpha: number): void {
    const [t, { left, cols }] = [this.#t.values, this.#panel];
    for (let j = 0, at = left * sides; j < cols; j++)
      for (let k = 0; k < sides; k++) t[k * cols + j] = alpha * data[at++];
  }

  /** Adds alpha·Tᵀ to the panel's rows of `out`. */
  addTo({ cols: sides, data }: Matrix, alpha: number): void {
    const [t, { left, cols }] = [this.#t.values, this.#panel];
    for (let j = 0, at = left * sides; j < cols; j++)
      for (let k = 0; k < sides; k++) data[at++] += alpha * t[k * cols + j];
  }

  /** The module only centres the data, so T takes its scale. */
  #scale(): void {
    const [{ scale }, t, { left, cols }] = [this.#view, this.#t.values, this.#panel];
    if (!scale) return;
    for (let k = 0; k < this.#sides; k++)
      for (let j = 0; j < cols; j++) t[k * cols + j] *= scale[left + j];
  }

  /** Visits each tile once the matching rows of `m` lie beside it. */
  *#eachTile(m: Matrix, visit: (tile: Address, rowsOfM: Matrix) => void): Steps {
    const { x, cols } = this.#panel;
    for (let top = 0; top < x.rows; top += this.#tileRows) {
      const rows = Math.min(this.#tileRows, x.rows - top);
      const at = this.#keepsPanel ? top * cols : 0;
      if (top >= this.#copiedRows) copyTile(this.#panel, top, rows, this.#tiles.values, at);
      if (this.#keepsPanel) this.#copiedRows = Math.max(this.#copiedRows, top + rows);
      const rowsOfM = rowRange(m, top, top + rows);
      this.#beside.values.set(rowsOfM.data);
      visit(this.#tiles.at(at), rowsOfM);
      if (this.#space.isDuePause((rows + rowStep) * cols * (this.#sides + copyWork))) yield;
    }
  }
}

/** out += alpha·AM */
export function* addTimes(
  space: Workspace,
  a: DenseView,
  m: Matrix,
  out: Matrix,
  alpha = 1,
): Steps {
  const panel = new PanelProducts(space, a, m.cols);
  for (let left = 0; left < a.x.cols; left += panel.width) {
    panel.select(left);
    panel.readFrom(m, alpha);
    yield* panel.expand(out);
  }
}

/** out += alpha·AᵀP */
export function* addTransposeTimes(
  space: Workspace,
  a: DenseView,
  p: Matrix,
  out: Matrix,
  alpha = 1,
): Steps {
  const panel = new PanelProducts(space, a, p.cols);
  for (let left = 0; left < a.x.cols; left += panel.width) {
    panel.select(left);
    yield* panel.project(p);
    panel.addTo(out, alpha);
  }
}

/** out += A(AᵀP), and projection += AᵀP. */
export function* addSweep(
  space: Workspace,
  a: DenseView,
  p: Matrix,
  out: Matrix,
  projection?: Matrix,
): Steps {
  const panel = new PanelProducts(space, a, p.cols, { readsTwice: true });
  for (let left = 0; left < a.x.cols; left += panel.width) {
    panel.select(left);
    yield* panel.project(p);
    if (projection) panel.addTo(projection, 1);
    yield* panel.expand(out);
  }
}
