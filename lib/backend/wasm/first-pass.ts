// The columns' moments, alone or with a Gram matrix of the rows.
import type { Matrix } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import type { Moments } from '../kernels/dense-gram.js';
import type { Region, Workspace } from './module.js';
import { PackedRows, ProductSum, stagedRows } from './packed.js';
import { copyTile, copyWork, type Panel } from './tiles.js';

const sampledRows = 4;
const momentsWidth = 480;

interface Reading extends Partial<Moments> {
  x: Panel['x'];
  /** What each column is multiplied by. */
  weights?: Float64Array;
  /** Without it, rows come as they are, and there are no moments. */
  center: boolean;
}

/**
 * Reads a panel's rows, and gathers its moments. Rows are shifted by the mean of a few of them,
 * so that no digits cancel later and a constant column is exactly zero.
 */
class PanelScan {
  readonly #space: Workspace;
  readonly #reading: Reading;
  readonly #tile: Region;
  readonly #state: Region;
  #panel: Panel;

  constructor(space: Workspace, reading: Reading, width: number, tile: Region) {
    this.#space = space;
    this.#reading = reading;
    this.#tile = tile;
    this.#state = space.doubles(4 * width);
    this.#panel = { x: reading.x, left: 0, cols: 0 };
  }

  start(left: number, width: number): void {
    const { x, weights, center } = this.#reading;
    const cols = Math.min(width, x.cols - left);
    this.#panel = { x, left, cols };
    const state = this.#state.values.fill(0);
    if (weights) state.set(weights.subarray(left, left + cols), cols);
    else state.fill(1, cols, 2 * cols);
    if (!center) return;
    for (let sample = 1; sample < sampledRows; sample++) {
      const row = Math.floor((sample * x.rows) / sampledRows) * x.cols + left;
      for (let j = 0; j < cols; j++) state[j] += x.data[row + j] - x.data[left + j];
    }
    for (let j = 0; j < cols; j++) state[j] = x.data[left + j] + state[j] / sampledRows;
  }

  /** Writes the next rows to `out`, or adds them. Returns the work done. */
  read(top: number, out: Region, stride: number, accumulate: boolean): number {
    const { x, cols } = this.#panel;
    const rows = Math.min(stagedRows, x.rows - top);
    copyTile(this.#panel, top, rows, this.#tile.values);
    this.#space.routines.scanTile(
      this.#tile.address,
      rows,
      cols,
      this.#state.address,
      out.address,
      stride,
      accumulate,
    );
    return 2 * copyWork * rows * cols;
  }

  finish(): void {
    const [{ means, variances, center }, { x, left, cols }] = [this.#reading, this.#panel];
    if (!center || !means || !variances) return;
    const state = this.#state.values;
    for (let j = 0; j < cols; j++) {
      const offset = state[2 * cols + j] / x.rows;
      means[left + j] = state[j] + offset;
      variances[left + j] = state[3 * cols + j] / x.rows - offset * offset;
    }
  }
}

export function* gatherMoments(space: Workspace, input: Moments & { x: Panel['x'] }): Steps {
  const { rows, cols } = input.x;
  const width = Math.min(cols, momentsWidth);
  const [tile, unused] = [space.doubles(stagedRows * width), space.doubles(stagedRows * width)];
  const scan = new PanelScan(space, { ...input, center: true }, width, tile);
  for (let left = 0; left < cols; left += width) {
    scan.start(left, width);
    for (let top = 0; top < rows; top += stagedRows)
      if (space.isDuePause(scan.read(top, unused, width, false))) yield;
    scan.finish();
  }
}

/**
 * Adds the Gram matrix of the shifted rows to the lower triangle of `out`, after adding column j
 * to column j mod `size`. With `rounded`, it is summed in 16-bit integers.
 */
export function* addRowGram(
  space: Workspace,
  reading: Reading,
  { size, rounded }: { size: number; rounded: boolean },
  out: Matrix,
): Steps {
  const { rows, cols } = reading.x;
  const [packed, sum] = [new PackedRows(space, rows, { rounded }), new ProductSum(space, out)];
  const widest = Math.min(size, packed.width);
  const tile = space.doubles(stagedRows * widest);
  const scans = Array.from(
    { length: Math.ceil(cols / size) },
    () => new PanelScan(space, reading, widest, tile),
  );
  for (let left = 0; left < size; left += widest) {
    const width = Math.min(widest, size - left);
    const folded = scans.slice(0, Math.ceil((cols - left) / size));
    for (const [fold, scan] of folded.entries()) {
      scan.start(left + fold * size, width);
      if (space.isDuePause(sampledRows * copyWork * width)) yield;
    }
    packed.start(rows, width);
    for (let top = 0; top < rows; top += stagedRows) {
      for (let fold = 0; fold < folded.length; fold++)
        if (space.isDuePause(folded[fold].read(top, packed.staged, packed.stride, fold > 0))) yield;
      packed.pack(top);
    }
    for (const scan of folded) scan.finish();
    yield* sum.add(packed, packed);
  }
}
