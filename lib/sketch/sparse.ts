import type { Backend } from '../backend/backend.js';
import { drawSparseSigns, scatterColumns } from '../backend/kernels/count-sketch.js';
import { addTransposeTimes, type RowChoice } from '../backend/kernels/sketch-rows.js';
import { requireMemory } from '../backend/memory.js';
import { sparseTimes, transposeSparse } from '../backend/sparse-algebra.js';
import { allocate, isSparse, rowRange, type SparseMatrix } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type Family, inBlocks, keyOf } from './family.js';
import type { SketchSpec } from './spec.js';

const rowsAtOnce = 2 ** 15;
const longRow = 32;

interface Drawn {
  perRow: number;
  buckets: Int32Array;
  weights: Float64Array;
}

/** x with a column of its own for each stored entry, and the scale of each. */
function* spreadOut(
  x: SparseMatrix,
  scale: Float64Array | undefined,
): Steps<{ x: SparseMatrix; scale?: Float64Array }> {
  const indices = allocate(Int32Array, x.data.length);
  const scales = scale && allocate(Float64Array, indices.length);
  yield* eachIndex(indices.length, 4, (at) => {
    indices[at] = at;
    if (scales) scales[at] = scale[x.indices[at]];
  });
  return { x: { ...x, cols: indices.length, indices }, scale: scales };
}

/** Sketches with up to `most` random signs in each row. With one, that is the count-sketch. */
export function sparseFamily(most: number, stream: number): Family {
  async function draw(
    backend: Backend,
    spec: SketchSpec,
    rows: RowChoice,
    count: number,
  ): Promise<Drawn> {
    const { size } = spec;
    const perRow = Math.min(most, size);
    requireMemory(12 * perRow * count, `Drawing a ${spec.kind} sketch`, 'Use fewer columns');
    const buckets = allocate(Int32Array, perRow * count);
    const drawn = { perRow, buckets, weights: allocate(Float64Array, buckets.length) };
    await backend.run(drawSparseSigns, { ...rows, ...drawn, random: keyOf(spec, stream), size });
    return drawn;
  }

  async function rowsOfS(
    backend: Backend,
    spec: SketchSpec,
    first: number,
    end: number,
  ): Promise<SparseMatrix> {
    const rows = end - first;
    const { perRow, buckets, weights } = await draw(backend, spec, { first }, rows);
    const indptr = allocate(Int32Array, rows + 1);
    await backend.forEach(rows + 1, 1, (i) => (indptr[i] = i * perRow));
    return { rows, cols: spec.size, indptr, indices: buckets, data: weights };
  }

  return {
    async right(backend, spec, { firstColumn: first, ...given }, out) {
      const { x, scale } = given;
      // With fewer entries than columns, drawing for each entry keeps the time independent of d.
      const scarce = isSparse(x) && x.data.length < x.cols;
      const view = scarce ? await backend.perform(spreadOut(x, scale)) : given;
      const rows = { first, offsets: scarce ? x.indices : undefined };
      const { perRow, buckets, weights } = await draw(backend, spec, rows, view.x.cols);
      await backend.run(scatterColumns, { ...view, buckets, weights, perColumn: perRow, out });
    },
    async left(backend, spec, m, out) {
      const { data } = m;
      // Gathering each bucket's long rows writes the result once, where scattering revisits it.
      if (most === 1 && m.cols >= longRow && data instanceof Float64Array) {
        const t = await transposeSparse(backend, await rowsOfS(backend, spec, 0, m.rows));
        await sparseTimes(backend, t, { ...m, data }, out);
        return;
      }
      await inBlocks(backend, m.rows, rowsAtOnce, async (first, end) => {
        const t = await rowsOfS(backend, spec, first, end);
        await backend.run(addTransposeTimes, { t, x: rowRange(m, first, end), out });
      });
    },
    leftSparse: (backend, spec, m, { cols, data: sums }) =>
      inBlocks(backend, m.rows, rowsAtOnce, async (first, end) => {
        const { perRow, buckets, weights } = await draw(backend, spec, { first }, end - first);
        const { indptr, indices, data } = m;
        const work = 8 + (8 * (indptr[end] - indptr[first])) / (end - first);
        await backend.forEach(buckets.length, work, (k) => {
          const i = first + Math.floor(k / perRow);
          for (let at = indptr[i]; at < indptr[i + 1]; at++)
            sums[buckets[k] * cols + indices[at]] += weights[k] * data[at];
        });
      }),
    async entries(backend, spec, out) {
      const { perRow, buckets, weights } = await draw(backend, spec, { first: 0 }, out.rows);
      await backend.forEach(buckets.length, 64, (at) => {
        out.data[Math.floor(at / perRow) * out.cols + buckets[at]] = weights[at];
      });
    },
  };
}
