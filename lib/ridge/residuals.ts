// R = λ(K + λI)⁻¹ − 11ᵀ/n turns any labels into the residuals of their ridge regression. It knows
// nothing of the labels, and its blocks give the exact effect of leaving rows out.
import {
  addTo,
  cholesky,
  combine,
  copyOf,
  crossProduct,
  gramOfColumns,
  innerProduct,
  multiply,
} from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { type FactorMemory, inverseFactor } from '../backend/inverse-factor.js';
import type { EncodedLabels } from '../core/labels.js';
import { columnRange, type Matrix, traceOf, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { classSumsOf } from '../methods/rfda/targets.js';
import type { DataOperator } from '../operator/operator.js';

/** R for one λ. Among the scored rows, R = identity·I + weight·UUᵀ − constant·11ᵀ. */
export interface ResidualMap {
  identity: number;
  weight: number;
  constant: number;
  /** U, with a row for each scored row. */
  vectors: Matrix;
  /** Kept for other labels: the Cholesky factor of each group's block of R, by its rows. */
  groupFactors: Map<Int32Array, ArrayLike<number>>;
  /** For the centred one-hot labels Y of all rows: the scored rows of E = RY, and Q = YᵀRY. */
  apply(labels: EncodedLabels): Promise<{ residuals: Matrix; scatter: Matrix }>;
}

/** One set of rows under one view and kernel. */
export interface Geometry {
  /** tr(K)/n, the unit of λ. */
  rowEnergy: number;
  /** Whether the data has directions so weak that a λ far below `rowEnergy` changes the fit. */
  hasWeakDirections(): Promise<boolean>;
  /** Null if λ is lost in rounding. */
  at(lambda: number): Promise<ResidualMap | null>;
}

// If every eigenvalue exceeds this share of a row's energy, λ at 10⁻⁴ of it acts like no λ at all.
const weakShare = 1e-3;

/** tr(R)/n: the share of the rows' directions that this λ leaves unfitted. */
export async function unfittedShare(
  backend: Backend,
  { identity, weight, constant, vectors }: ResidualMap,
): Promise<number> {
  return (
    identity + (weight * (await innerProduct(backend, vectors, vectors))) / vectors.rows - constant
  );
}

/** These rows of Y, which has a 1 in each row's class, less the classes' shares. */
function* centredOneHot({ codes, counts }: EncodedLabels, rows?: Int32Array): Steps<Matrix> {
  const y = zeros((rows ?? codes).length, counts.length);
  const outside = Float64Array.from(counts, (count) => -count / codes.length);
  yield* eachIndex(y.rows, 8 + y.cols, (i) => {
    y.data.set(outside, i * y.cols);
    y.data[i * y.cols + codes[rows ? rows[i] : i]]++;
  });
  return y;
}

/** AᵀY and YᵀY, without making Y. */
async function productsOfLabels(
  operator: DataOperator,
  labels: EncodedLabels,
): Promise<{ classSums: Matrix; labelGram: Matrix }> {
  const { counts } = labels;
  const classes = counts.length;
  const labelGram = zeros(classes, classes);
  await operator.backend.perform(
    eachIndex(classes, 2 * classes, (k) => {
      for (let l = 0; l < classes; l++)
        labelGram.data[k * classes + l] = counts[k] * (Number(k === l) - counts[l] / operator.rows);
    }),
  );
  const classSums = columnRange(await classSumsOf(operator, labels), 0, classes, (k) =>
    Math.sqrt(counts[k]),
  );
  return { classSums, labelGram };
}

function once<Result>(compute: () => Promise<Result>): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  return () => (result ??= compute());
}

/** From the centred Gram matrix K of the rows, all of which are scored. */
export function geometryOfRows(backend: Backend, gram: Matrix, workspace: FactorMemory): Geometry {
  const { rows } = gram;
  const rowEnergy = traceOf(gram) / rows;
  // K is zero along the all-ones vector. Lifting that spares the factor an eigenvalue of λ.
  const lift = rowEnergy / rows;
  return {
    rowEnergy,
    hasWeakDirections: once(async () => {
      const shift = { ridge: -weakShare * rowEnergy, constant: lift };
      return !(await cholesky(backend, gram, {
        ...shift,
        out: workspace.factor.shaped(rows, rows),
      }));
    }),
    async at(lambda) {
      const u = await inverseFactor(backend, gram, { ridge: lambda, constant: lift }, workspace);
      if (!u) return null;
      return {
        identity: 0,
        weight: lambda,
        constant: lambda / (lambda + rowEnergy) / rows,
        vectors: u,
        groupFactors: new Map(),
        async apply(labels) {
          const y = await backend.perform(centredOneHot(labels));
          const half = await crossProduct(backend, u, y);
          const scatter = await gramOfColumns(backend, half);
          return {
            residuals: await multiply(backend, u, half, { alpha: lambda }),
            scatter: await combine(backend, [lambda, scatter], [0], scatter),
          };
        },
      };
    },
  };
}

/** For tall data, R = I − 11ᵀ/n − A(AᵀA + λI)⁻¹Aᵀ. `scoredRows` holds the rows of A at `scored`. */
export function geometryOfColumns(
  operator: DataOperator,
  { gram, scored, scoredRows }: { gram: Matrix; scored: Int32Array; scoredRows: Matrix },
  workspace: FactorMemory,
): Geometry {
  const { backend, rows, cols } = operator;
  const rowEnergy = traceOf(gram) / rows;
  let last: { labels: EncodedLabels; classSums: Matrix; labelGram: Matrix } | undefined;
  return {
    rowEnergy,
    hasWeakDirections: once(async () => {
      const lifted = await copyOf(backend, gram, workspace.factor.shaped(cols, cols));
      // A column that was dropped is no weak direction.
      for (let j = 0; j < cols; j++) lifted.data[j * cols + j] ||= rowEnergy;
      return !(await cholesky(backend, lifted, { ridge: -weakShare * rowEnergy, out: lifted }));
    }),
    async at(lambda) {
      const whitening = await inverseFactor(backend, gram, { ridge: lambda }, workspace);
      if (!whitening) return null;
      const u = await multiply(backend, scoredRows, whitening, { out: zeros(scored.length, cols) });
      return {
        identity: 1,
        weight: -1,
        constant: 1 / rows,
        vectors: u,
        groupFactors: new Map(),
        async apply(labels) {
          if (last?.labels !== labels)
            last = { labels, ...(await productsOfLabels(operator, labels)) };
          const y = await backend.perform(centredOneHot(labels, scored));
          const z = await crossProduct(backend, whitening, last.classSums);
          return {
            residuals: await addTo(backend, y, -1, await multiply(backend, u, z)),
            scatter: await combine(
              backend,
              [1, last.labelGram],
              [-1, await gramOfColumns(backend, z)],
            ),
          };
        },
      };
    },
  };
}
