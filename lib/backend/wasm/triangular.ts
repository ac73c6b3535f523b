// Cholesky's factor and what is solved with it, in blocks: JavaScript does the thin triangles,
// and the module the products between blocks, which are nearly all the work.
import type { Matrix } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import { columnsOf, rowsOf, type Vectors } from '../kernels/blocked-product.js';
import { dot } from '../kernels/dot.js';
import type { Workspace } from './module.js';
import { Multiplier, PackedRows, ProductSum } from './packed.js';

const block = 48;
// What a multiply-add in JavaScript costs, in those of the module.
const scalarWork = 4;

type Range = [begin: number, end: number];

/** Some of the vectors, and some of the entries of each. */
function part(all: Vectors, [first, last]: Range, [begin, end]: Range): Vectors {
  return {
    count: last - first,
    length: end - begin,
    pack(from, count, entry, depth, values) {
      all.pack(first + from, count, begin + entry, depth, values);
    },
  };
}

/** Turns the lower triangle of `m` into its factor. Returns false if it is not positive definite. */
export function* factorInPlace(space: Workspace, m: Matrix): Steps<boolean> {
  const { rows: n, data: l } = m;
  const [packed, sum] = [new PackedRows(space, n), new ProductSum(space, m, -1)];
  for (let first = 0; first < n; first += block) {
    const next = Math.min(n, first + block);
    for (let i = first; i < n; i++) {
      const row = i * n + first;
      for (let j = first; j < Math.min(i, next); j++)
        l[i * n + j] = (l[i * n + j] - dot(l, row, l, j * n + first, j - first)) / l[j * n + j];
      if (i < next) {
        const pivot = l[i * n + i] - dot(l, row, l, row, i - first);
        if (!(pivot > 0 && pivot < Infinity)) return false;
        l[i * n + i] = Math.sqrt(pivot);
      }
      if (space.isDuePause(scalarWork * block * block)) yield;
    }
    yield* packed.fill(part(rowsOf({ x: m }), [next, n], [first, next]), 0, n - next, 0);
    yield* sum.add(packed, packed, next, next);
  }
  return true;
}

/** b = L⁻¹b, or L⁻ᵀb. */
export function* solveInPlace(
  space: Workspace,
  factor: Matrix,
  transposed: boolean,
  b: Matrix,
): Steps {
  const [{ rows: n, data: l }, { cols, data }] = [factor, b];
  const multiplier = new Multiplier(space, b, -1);
  const equations = (transposed ? columnsOf : rowsOf)({ x: factor });
  for (let done = 0; done < n; done += block) {
    const end = Math.min(n, done + block);
    const own: Range = transposed ? [n - end, n - done] : [done, end];
    const solved: Range = transposed ? [n - done, n] : [0, done];
    yield* multiplier.add(
      part(equations, own, solved),
      part(columnsOf({ x: b }), [0, cols], solved),
      own[0],
    );
    for (let step = done; step < end; step++) {
      const i = transposed ? n - 1 - step : step;
      for (let j = transposed ? i + 1 : own[0]; j < (transposed ? own[1] : i); j++) {
        const weight = transposed ? l[j * n + i] : l[i * n + j];
        for (let k = 0; k < cols; k++) data[i * cols + k] -= weight * data[j * cols + k];
      }
      for (let k = 0; k < cols; k++) data[i * cols + k] /= l[i * n + i];
      if (space.isDuePause(scalarWork * block * cols)) yield;
    }
  }
}

/** out = L⁻ᵀ, by solving out·Lᵀ = I a block of columns at a time. */
export function* invertInto(space: Workspace, factor: Matrix, out: Matrix): Steps {
  const [{ rows: n, data: l }, u] = [factor, out.data];
  u.fill(0);
  const multiplier = new Multiplier(space, out, -1);
  for (let first = 0; first < n; first += block) {
    const own: Range = [first, Math.min(n, first + block)];
    const next = own[1];
    for (let i = 0; i < next; i++) {
      if (i >= first) u[i * n + i] = 1;
      for (let j = Math.max(i, first); j < next; j++)
        u[i * n + j] =
          (u[i * n + j] - dot(u, i * n + first, l, j * n + first, j - first)) / l[j * n + j];
      if (space.isDuePause(scalarWork * block * block)) yield;
    }
    yield* multiplier.add(
      part(rowsOf({ x: out }), [0, next], own),
      part(rowsOf({ x: factor }), [next, n], own),
      0,
      next,
    );
  }
}
