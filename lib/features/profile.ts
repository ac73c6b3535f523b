import type { Backend } from '../backend/backend.js';
import { blameInfinity } from '../backend/inspect.js';
import { emptyTally, partsOfTally, tallier, tallyColumns } from '../backend/kernels/preprocess.js';
import { eachSparseRow } from '../backend/kernels/sparse-rows.js';
import { requireMemory } from '../backend/memory.js';
import { notFinite } from '../core/errors.js';
import { allocate, type Data, type Matrix, type SparseMatrix } from '../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../core/steps.js';
import { weightOfAll } from '../core/total-weight.js';
import type { RowWeights } from '../core/weights.js';
import { eachRowBlock } from '../operator/blocks.js';
import { ExternalMatrix } from '../operator/external.js';
import { type BlockVisitor, faintColumns } from '../operator/faint-columns.js';
import { eachRawBlock, isSparseRaw, type RawMatrix } from '../operator/viewed.js';

/** What the training rows show of each column, once its gaps are filled with its mean. */
export interface ColumnProfile {
  rows: number;
  /** With these, all but `rows` and `gaps` count each row as so many copies. */
  weights?: RowWeights;
  means: Float64Array;
  /** The values whose signed roots are the means of the columns' signed roots. */
  rootMeans: Float64Array;
  /** Standard deviations: 0 for a column that does not vary. */
  deviations: Float64Array;
  /** The columns whose deviation is too small, and too accidental, to divide by. */
  faint: ReadonlySet<number>;
  nonZeros: Float64Array;
  varying: number;
  gaps: number;
  hasNegative: boolean;
}

// The profile, and the weights of every recipe.
const bytesPerColumn = 176;

/** The kernel `tallyColumns`, for sparse data without repeated entries. */
function* tallySparse(
  x: SparseMatrix,
  roots: Float64Array,
  weights: RowWeights | undefined,
): Steps<Matrix> {
  const { rows, cols, data, indices } = x;
  const tally = emptyTally(cols);
  const add = tallier(tally, roots);
  const stored = new Float64Array(cols);
  yield* eachSparseRow(x, 16, (i, from, to) => {
    const copies = weights ? weights.each[i] : 1;
    for (let at = from; at < to; at++) {
      add(data[at], indices[at], copies);
      stored[indices[at]] += copies;
    }
  });
  const { shift, sum, squares, zeros } = partsOfTally(tally);
  yield* eachIndex(cols, 8, (j) => {
    const unstored = weightOfAll({ rows, weights }) - stored[j];
    if (Number.isNaN(shift[j])) shift[j] = 0;
    sum[j] -= unstored * shift[j];
    squares[j] += unstored * shift[j] ** 2;
    zeros[j] += unstored;
  });
  return tally;
}

/** Undefined if a value is infinite, or the squares overflow. */
function* profileFrom(
  tally: Matrix,
  roots: Float64Array,
  counted: Pick<ColumnProfile, 'rows' | 'weights'>,
): Steps<Omit<ColumnProfile, 'faint'> | undefined> {
  const total = weightOfAll(counted);
  const { shift, sum, squares, gaps, zeros, least } = partsOfTally(tally);
  const [means, rootMeans, deviations, nonZeros] = [0, 1, 2, 3].map(() =>
    allocate(Float64Array, tally.cols),
  );
  const profile = {
    rows: counted.rows,
    weights: counted.weights,
    means,
    rootMeans,
    deviations,
    nonZeros,
    varying: 0,
    gaps: 0,
    hasNegative: false,
  };
  let overflows = 0;
  yield* inChunks(tally.cols, 16, (begin, end) => {
    for (let j = begin; j < end; j++) {
      const known = total - gaps[j];
      profile.gaps += gaps[j];
      if (known === 0) continue;
      const offset = sum[j] / known;
      const deviation = Math.sqrt(Math.max(0, squares[j] - offset * sum[j]) / total);
      means[j] = shift[j] + offset;
      rootMeans[j] = (roots[j] / known) * Math.abs(roots[j] / known);
      if (!Number.isFinite(means[j] + deviation + squares[j])) overflows++;
      if (deviation <= 2 * Number.EPSILON * Math.abs(means[j])) continue;
      deviations[j] = deviation;
      nonZeros[j] = (means[j] === 0 ? known : total) - zeros[j];
      profile.varying++;
      profile.hasNegative ||= least[j] < 0;
    }
  });
  return overflows === 0 ? profile : undefined;
}

/** For a result that is not finite: names the infinity to blame, or else the overflow. */
async function blameRaw(backend: Backend, x: RawMatrix): Promise<never> {
  if (!(x instanceof ExternalMatrix)) return backend.perform(blameInfinity(x, 'X'));
  throw notFinite(
    'X has an infinity, or values so large that their products overflow. Replace it, or scale them down.',
  );
}

function* gapsIn({ data }: Data): Steps<number> {
  let gaps = 0;
  yield* eachIndex(data.length, 2, (at) => (gaps += Number(Number.isNaN(data[at]))));
  return gaps;
}

/** One pass, and another only if a column may be faint, or weighted rows have gaps. It refuses infinities. */
export async function profileOf(
  backend: Backend,
  x: RawMatrix,
  weights?: RowWeights,
): Promise<ColumnProfile> {
  requireMemory(bytesPerColumn * x.cols, `Preprocessing ${x.cols} columns`, 'Use fewer columns');
  const roots = allocate(Float64Array, x.cols);
  const tally = isSparseRaw(x)
    ? await backend.perform(tallySparse(x, roots, weights))
    : emptyTally(x.cols);
  if (!isSparseRaw(x))
    await eachRowBlock(backend, x, ({ x: block, first }) => {
      const copies = weights?.each.subarray(first, first + block.rows);
      return backend.run(tallyColumns, { x: block, copies, tally, roots });
    });
  const profile = await backend.perform(profileFrom(tally, roots, { rows: x.rows, weights }));
  if (!profile) return blameRaw(backend, x);
  const eachBlock: BlockVisitor = (visit) => eachRawBlock(backend, x, visit);
  if (weights && profile.gaps > 0) {
    profile.gaps = 0;
    await eachBlock(async (block) => {
      profile.gaps += await backend.perform(gapsIn(block));
    });
  }
  const { faint } = await faintColumns(backend, profile, eachBlock);
  return { ...profile, faint };
}
