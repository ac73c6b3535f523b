// Runs a pass over a matrix that can be read a rectangle at a time.
import { addTo } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { notFiniteError } from '../backend/inspect.js';
import {
  columnMoments,
  denseColumnGram,
  denseRowGram,
  type Moments,
  roughRowGram,
} from '../backend/kernels/dense-gram.js';
import { denseSweep, denseTimes, denseTransposeTimes } from '../backend/kernels/dense-products.js';
import { findNonFinite } from '../backend/kernels/inspection.js';
import { type DenseData, type Matrix, Reusable, rowRange, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { applySketch } from '../sketch/sketch.js';
import { emptyResult, type Extent, type Pass, passOnColumns, type PassResult } from './pass.js';
import { emptyMoments } from './statistics.js';

export interface Panel extends Extent {
  top: number;
  left: number;
}

export interface PanelReader extends Extent {
  /** The most entries that a panel should have. */
  panelEntries: number;
  /** The result stays valid until the next read into the same one of two slots. */
  read(panel: Panel, slot: number): Promise<DenseData>;
}

export type PanelUse<Result> = (reader: PanelReader) => Promise<Result>;

/** Data outside memory that this machine can read a rectangle at a time. */
export interface Paneled {
  withPanels<Result>(backend: Backend, use: PanelUse<Result>): Promise<Result>;
}

/** Whole columns of wide data and whole rows of tall data, unless a Gram matrix needs the other. */
function panelsFor({ rows, cols, panelEntries }: PanelReader, kind: Pass['kind']): Panel[] {
  const byColumns = kind === 'rowGram' || (kind !== 'columnGram' && rows <= cols);
  const [total, across] = byColumns ? [cols, rows] : [rows, cols];
  const step = Math.max(1, Math.floor(panelEntries / across));
  return Array.from({ length: Math.ceil(total / step) }, (_, index) => {
    const [first, size] = [index * step, Math.min(step, total - index * step)];
    return byColumns
      ? { top: 0, left: first, rows, cols: size }
      : { top: first, left: 0, rows: size, cols };
  });
}

/** Joins the moments of a panel's rows to those of the rows above it (Chan, Golub and LeVeque). */
function mergeMoments(
  { means, variances }: Moments,
  more: Moments,
  { top, left, rows, cols }: Panel,
): Steps {
  const share = rows / (top + rows);
  return eachIndex(cols, 8, (k) => {
    const j = left + k;
    const gap = more.means[k] - means[j];
    const between = top === 0 ? 0 : share * (1 - share) * gap * gap;
    variances[j] = (1 - share) * variances[j] + share * more.variances[k] + between;
    means[j] += share * gap;
  });
}

/** Adds one panel's part to the total. `pass` has been cut to the panel's columns. */
async function addPanel(
  backend: Backend,
  pass: Pass,
  x: DenseData,
  panel: Panel,
  total: PassResult,
  memory: Reusable,
): Promise<void> {
  const {
    kind,
    mean,
    scale,
    operand = zeros(0, 0),
    sketch,
    center = false,
    rough,
    firstColumn = 0,
  } = pass;
  const view = { x, mean, scale };
  const byRow = rowRange(total.byRow, panel.top, panel.top + x.rows);
  const byColumn = rowRange(total.byColumn, panel.left, panel.left + x.cols);
  const moments = total.means.length > 0 ? emptyMoments(x.cols) : undefined;
  const addInto = async (
    target: Matrix,
    fill: (out: Matrix) => Promise<unknown>,
  ): Promise<void> => {
    const out = memory.shaped(target.rows, target.cols);
    await fill(out);
    await addTo(backend, target, 1, out);
  };

  if (kind === 'moments' && moments) await backend.run(columnMoments, { x, ...moments });
  if (kind === 'rowGram') {
    const input = { x, scale, ...moments, out: byRow, accumulate: true };
    const folding = rough && {
      ...rough,
      size: Math.ceil(rough.share * x.cols),
      signs: { ...rough.signs, draw: firstColumn },
    };
    await (folding
      ? backend.run(roughRowGram, { ...input, ...folding })
      : backend.run(denseRowGram, { ...input, center }));
  }
  if (kind === 'columnGram')
    await backend.run(denseColumnGram, { ...view, out: byColumn, accumulate: true });
  if (kind === 'sketch' && sketch)
    await addTo(backend, byRow, 1, await applySketch(backend, sketch, { ...view, firstColumn }));
  if (kind === 'times')
    await addInto(byRow, (out) => backend.run(denseTimes, { ...view, m: operand, out }));
  if (kind === 'transposeTimes') {
    const p = rowRange(operand, panel.top, panel.top + x.rows);
    await addInto(byColumn, (out) => backend.run(denseTransposeTimes, { ...view, p, out }));
  }
  if (kind === 'sweep') {
    const projection = pass.project ? byColumn : undefined;
    await addInto(byRow, (out) =>
      backend.run(denseSweep, { ...view, p: operand, out, projection }),
    );
  }
  if (kind === 'inspect') {
    const at = await backend.run(findNonFinite, { values: x.data });
    if (at >= 0)
      throw notFiniteError(
        'X',
        x.data[at],
        panel.top + Math.floor(at / x.cols),
        firstColumn + (at % x.cols),
      );
  }
  if (moments) await backend.perform(mergeMoments(total, moments, panel));
}

/** Visits the panels that suit a kind of pass. The next is read while this one is worked on. */
export async function eachPanel(
  backend: Backend,
  reader: PanelReader,
  kind: Pass['kind'],
  visit: (x: DenseData, panel: Panel) => Promise<void>,
): Promise<void> {
  const panels = panelsFor(reader, kind);
  let x = await reader.read(panels[0], 0);
  for (const [index, panel] of panels.entries()) {
    const next =
      index + 1 < panels.length
        ? reader.read(panels[index + 1], (index + 1) % 2)
        : Promise.resolve(x);
    const work = visit(x, panel);
    // Neither may still be running when a failure closes the file.
    await backend.progress.quietly(() => Promise.allSettled([next, work]));
    [x] = await Promise.all([next, work]);
    backend.progress.advance((index + 1) / panels.length);
  }
}

export async function runOnPanels(
  backend: Backend,
  pass: Pass,
  reader: PanelReader,
): Promise<PassResult> {
  if (pass.kind === 'sweep' && reader.rows > reader.cols) {
    // A panel of rows cannot finish AᵀP, so tall data is read twice.
    const { byColumn } = await runOnPanels(backend, { ...pass, kind: 'transposeTimes' }, reader);
    const result = await runOnPanels(
      backend,
      { ...pass, kind: 'times', operand: byColumn },
      reader,
    );
    return pass.project ? { ...result, byColumn } : result;
  }
  const total = emptyResult(pass, reader);
  const memory = new Reusable();
  await eachPanel(backend, reader, pass.kind, (x, panel) => {
    const own = passOnColumns(pass, panel.left, panel.left + panel.cols);
    return addPanel(backend, own, x, panel, total, memory);
  });
  return total;
}
