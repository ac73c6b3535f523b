// What the rest of the package calls to use a sketch, whatever its kind.
import { transpose } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { requireMemory } from '../backend/memory.js';
import { type Data, isSparse, type Matrix, zeros } from '../core/matrix.js';
import { streams } from '../core/random.js';
import { scaledColumns } from './by-rows.js';
import { denseFamily } from './dense.js';
import type { DataView, Family } from './family.js';
import { samplingFamily } from './sampling.js';
import { sparseFamily } from './sparse.js';
import type { SketchKind, SketchSpec } from './spec.js';
import { transformFamily } from './transform.js';

const families: Record<SketchKind, Family> = {
  countsketch: sparseFamily(1, streams.countSketch),
  'sparse-sign': sparseFamily(8, streams.sparseSign),
  gaussian: denseFamily('gaussian'),
  rademacher: denseFamily('rademacher'),
  'student-t': denseFamily('student-t'),
  laplace: denseFamily('laplace'),
  srht: transformFamily('hadamard'),
  fourier: transformFamily('hartley'),
  circulant: transformFamily('convolution'),
  toeplitz: transformFamily('convolution'),
  uniform: samplingFamily,
  sampling: samplingFamily,
  leverage: samplingFamily,
  'ridge-leverage': samplingFamily,
};

/** Whether the sketch keeps some columns and never reads the rest. */
export function samples({ kind }: SketchSpec): boolean {
  return families[kind] === samplingFamily;
}

function resultOf(rows: number, cols: number, { size }: SketchSpec): Matrix {
  requireMemory(8 * rows * cols + 16 * size, `A ${rows}×${cols} sketch`, 'Use a smaller size');
  return zeros(rows, cols);
}

/** The data times S. The results for blocks of columns add up to the result for all. */
export async function applySketch(
  backend: Backend,
  spec: SketchSpec,
  view: DataView,
): Promise<Matrix> {
  const out = resultOf(view.x.rows, spec.size, spec);
  const placed = { ...view, firstColumn: view.firstColumn ?? 0 };
  if (view.x.data.length > 0) await families[spec.kind].right(backend, spec, placed, out);
  return out;
}

/** SᵀM. Dense data is read where it lies. */
export async function applySketchLeft(
  backend: Backend,
  spec: SketchSpec,
  m: Data,
): Promise<Matrix> {
  const out = resultOf(spec.size, m.cols, spec);
  if (m.data.length === 0) return out;
  const family = families[spec.kind];
  if (!isSparse(m)) await family.left(backend, spec, m, out);
  else if (family.leftSparse) await family.leftSparse(backend, spec, m, out);
  else {
    const x = await scaledColumns(backend, m);
    return transpose(backend, await applySketch(backend, spec, { x }));
  }
  return out;
}

/** S itself. */
export async function sketchEntries(backend: Backend, spec: SketchSpec): Promise<Matrix> {
  const out = resultOf(spec.dimension, spec.size, spec);
  await families[spec.kind].entries(backend, spec, out);
  return out;
}
