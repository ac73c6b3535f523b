// The kernels that WebAssembly runs. Any other runs in JavaScript.
import type { Matrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { Kernel } from '../kernel.js';
import { columnsOf, mirrorLower, rowsOf } from '../kernels/blocked-product.js';
import {
  columnMoments,
  denseColumnGram,
  denseRowGram,
  foldingWeights,
  roughRowGram,
} from '../kernels/dense-gram.js';
import {
  denseSweep,
  denseTimes,
  denseTransposeTimes,
  roughSweep,
} from '../kernels/dense-products.js';
import { centerGram } from '../kernels/elementwise.js';
import { invertFactor } from '../kernels/invert-factor.js';
import { cholesky, gemm, gram, scaleForSum, solveTriangular } from '../kernels/linalg.js';
import { creditRows, shapeCredit, shapeShares, shareRows } from '../kernels/shapes.js';
import { addRowGram, gatherMoments } from './first-pass.js';
import type { Workspace } from './module.js';
import { addGram, Multiplier } from './packed.js';
import { firingIn } from './shapes.js';
import { addSweep, addTimes, addTransposeTimes } from './thin-products.js';
import { factorInPlace, invertInto, solveInPlace } from './triangular.js';

export type Port<Arguments> = (space: Workspace, input: Arguments) => Steps<unknown>;

// With up to this many columns in the result, packing would cost more than it saves.
const thinWidth = 48;

const port = <Arguments>({ name }: Kernel<Arguments>, run: Port<Arguments>): [string, unknown] => [
  name,
  run,
];

function cleared(m: Matrix): Matrix {
  m.data.fill(0);
  return m;
}

/** Makes a Gram matrix of the steps that add to its lower triangle. */
function* sumInto(
  { out, accumulate }: { out: Matrix; accumulate?: boolean },
  center: boolean,
  adding: Steps,
): Steps {
  if (!accumulate) cleared(out);
  yield* adding;
  if (accumulate) return;
  yield* mirrorLower(out);
  if (center) yield* centerGram.inJavaScript({ m: out });
}

const ports = new Map([
  port(columnMoments, gatherMoments),
  port(denseRowGram, (space, input) => {
    const { x, scale, center, out } = input;
    const how = { size: x.cols, rounded: false };
    return sumInto(input, center, addRowGram(space, { ...input, weights: scale }, how, out));
  }),
  port(roughRowGram, function* (space, input) {
    const { x, scale, size, signs, out } = input;
    const weights = size < x.cols ? yield* foldingWeights(x.cols, signs, scale) : scale;
    const how = { size: Math.min(size, x.cols), rounded: true };
    yield* sumInto(input, true, addRowGram(space, { ...input, weights, center: true }, how, out));
  }),
  port(denseColumnGram, (space, input) =>
    sumInto(input, false, addGram(space, columnsOf(input), input.out)),
  ),
  port(denseTimes, (space, input) => addTimes(space, input, input.m, cleared(input.out))),
  port(denseTransposeTimes, (space, input) =>
    addTransposeTimes(space, input, input.p, cleared(input.out)),
  ),
  port(denseSweep, (space, input) =>
    addSweep(
      space,
      input,
      input.p,
      cleared(input.out),
      input.projection && cleared(input.projection),
    ),
  ),
  port(roughSweep, (space, input) => addSweep(space, input, input.p, cleared(input.out))),
  port(gemm, function* (space, { a, b, transposeA, transposeB, alpha, beta, out }) {
    yield* scaleForSum(beta, out);
    if (!transposeB && out.cols <= thinWidth) {
      yield* (transposeA ? addTransposeTimes : addTimes)(space, { x: a }, b, out, alpha);
      return;
    }
    const left = (transposeA ? columnsOf : rowsOf)({ x: a });
    const right = (transposeB ? rowsOf : columnsOf)({ x: b });
    yield* new Multiplier(space, out, alpha).add(left, right);
  }),
  port(gram, (space, { a, ofColumns, out }) =>
    sumInto({ out }, false, addGram(space, (ofColumns ? columnsOf : rowsOf)({ x: a }), out)),
  ),
  port(cholesky, function* (space, { m: { rows: n, data }, ridge, constant, out }) {
    yield* eachIndex(n, n, (i) => {
      for (let at = i * n; at <= i * n + i; at++) out.data[at] = data[at] + constant;
      out.data[i * n + i] += ridge;
    });
    return Number(yield* factorInPlace(space, out));
  }),
  port(solveTriangular, (space, { factor, transposed, b }) =>
    solveInPlace(space, factor, transposed, b),
  ),
  port(shapeShares, (space, input) => shareRows(input, firingIn(space))),
  port(shapeCredit, (space, input) => creditRows(input, firingIn(space))),
  port(invertFactor, (space, { factor, out }) => invertInto(space, factor, out)),
]);

export function portOf<Arguments>({ name }: Kernel<Arguments>): Port<Arguments> | undefined {
  return ports.get(name) as Port<Arguments> | undefined;
}
