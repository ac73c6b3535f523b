// The ways to fit and apply RFDA that the suites time. Each checks its answer on every run.
import { fitRfda, type RfdaModel, type RfdaOptions } from 'fisher-sketch';
import { Matrix } from 'ml-matrix';
import { multiply } from '../dist/backend/algebra.js';
import { Backend } from '../dist/backend/backend.js';
import { type DenseData, rowRange, zeros } from '../dist/core/matrix.js';
import { counted } from '../dist/core/printable.js';
import { fitWithMlMatrix } from './peers/ml-matrix.js';
import type { PythonPeer } from './python.js';
import { type Contender, timed, timing } from './timing.js';
import type { Workload } from './workloads.js';

/** The title under which several suites' fits are recorded as one table. */
export const wholeFits = 'A whole default fit';

/** How a fit was solved, for a table's cell. */
export const routeOf = ({ report }: RfdaModel): string =>
  `${report.preconditioner ?? report.solver}, ${counted(report.errorEstimates.length, 'step')}`;

export const stored = { X: { ref: 'X' }, y: { ref: 'y' } };

export async function sendWorkload(peer: PythonPeer, { X, y }: Workload): Promise<void> {
  await peer.sendMatrix('X', X);
  await peer.send('y', y);
}

/** A time counts only with the right answer. */
export function requireAccurate(
  who: string,
  actual: ArrayLike<number>,
  exact: ArrayLike<number>,
  tolerance = 1e-6,
): void {
  let error = 0;
  let size = 0;
  for (let k = 0; k < exact.length; k++) {
    error += (actual[k] - exact[k]) ** 2;
    size += exact[k] ** 2;
  }
  if (!(Math.sqrt(error / size) <= tolerance))
    throw new Error(`${who} is off by ${Math.sqrt(error / size)}`);
}

export function ourFit(
  { X, y }: Workload,
  exact: ArrayLike<number>,
  options?: RfdaOptions,
): Contender {
  return async () => {
    const { seconds, result } = await timed(() => fitRfda(X, y, options));
    requireAccurate('fisher-sketch', result.projection.data, exact);
    return seconds;
  };
}

export function mlMatrixFit(
  { X, y }: Workload,
  lambda: number,
  exact: ArrayLike<number>,
): Contender {
  const matrix = Matrix.from1DArray(X.rows, X.cols, X.data);
  return async () => {
    const { seconds, result } = await timed(() => fitWithMlMatrix(matrix, y, lambda));
    requireAccurate('ml-matrix', result.to1DArray(), exact);
    return seconds;
  };
}

// In the order of peers/rfda_scipy.py.
const sparseMethods = ['CG on rows', 'diagonal CG on rows', 'diagonal CG on columns', 'LSQR'];

/** The Python peer to beat, and its exact G. The workload must have been sent. */
export async function pythonFit(
  peer: PythonPeer,
  { X }: Workload,
  lambda: number,
): Promise<{ name: string; exact: Float64Array; run: Contender }> {
  const common = [stored.X, stored.y, lambda];
  const sparse = 'indptr' in X;
  const [method, enough, plenty] = sparse
    ? (await peer.call('rfda_scipy.quickest', ...common)).result
    : [];
  const fit = (how: number[], into?: Float64Array): ReturnType<PythonPeer['call']> =>
    sparse
      ? peer.callInto(into, 'rfda_scipy.fit', ...common, ...how)
      : peer.callInto(into, 'rfda_numpy.fit', ...common);
  const name = sparse ? `SciPy: ${sparseMethods[method]}` : 'NumPy';
  const exact = (await fit([0, plenty])).result;
  const room = new Float64Array(exact.length);
  const run = async (): Promise<number> => {
    const { seconds, result } = await fit([method, enough], room);
    requireAccurate(name, result, exact);
    return seconds;
  };
  return { name, exact, run };
}

/** The classifier as one product and one sum, which is how NumPy would apply it. */
async function sendLinearForm(
  peer: PythonPeer,
  model: RfdaModel,
  { X, y }: Workload<DenseData>,
): Promise<void> {
  const { directions, mean, priors } = model;
  const z = await model.transform(X);
  const centroids = zeros(priors.length, z.cols);
  y.forEach((label, i) => {
    for (let k = 0; k < z.cols; k++)
      centroids.data[label * z.cols + k] += z.data[i * z.cols + k] / (priors[label] * y.length);
  });
  const weights = await multiply(new Backend(), directions, centroids, { transposeB: true });
  const offsets = priors.map(Math.log);
  centroids.data.forEach((value, at) => (offsets[Math.floor(at / z.cols)] -= value ** 2 / 2));
  weights.data.forEach((weight, at) => {
    offsets[at % weights.cols] -= weight * mean[Math.floor(at / weights.cols)];
  });
  const Kind = X.data instanceof Float64Array ? Float64Array : Float32Array;
  await peer.sendMatrix('weights', { ...weights, data: new Kind(weights.data) });
  await peer.send('offsets', new Kind(offsets));
}

/** Both ways to predict all of X, which must have been sent. */
export async function predictions(
  peer: PythonPeer,
  model: RfdaModel,
  workload: Workload<DenseData>,
): Promise<{ ours: Contender; numpy: Contender }> {
  const { X } = workload;
  await sendLinearForm(peer, model, workload);
  // Probabilities come by another way than labels do, all in doubles.
  const checked = rowRange(X, 0, Math.min(X.rows, 2000));
  const { cols, data } = await model.predictProba(checked);
  const expected = await model.predict(X);
  for (let i = 0; i < checked.rows; i++) {
    const row = data.subarray(i * cols, (i + 1) * cols);
    if (expected[i] !== row.indexOf(Math.max(...row))) throw new Error(`Row ${i} is mislabelled`);
  }
  return {
    ours: timing(() => model.predict(X)),
    async numpy() {
      const linearForm = [{ ref: 'weights' }, { ref: 'offsets' }];
      const { seconds, result } = await peer.call('rfda_numpy.predict', stored.X, ...linearForm);
      // In floats, NumPy gets a few close calls wrong.
      const allowed = X.data instanceof Float64Array ? 0 : Math.ceil(X.rows / 1000);
      if (result.filter((label, i) => label !== expected[i]).length > allowed)
        throw new Error('NumPy predicts other labels');
      return seconds;
    },
  };
}

export function sklearnFit(
  peer: PythonPeer,
  method: 'lda' | 'ridge',
  { y }: Workload,
  lambda: number,
): Contender {
  return async () => {
    const { seconds, result } = await peer.call(
      `rfda_sklearn.${method}`,
      stored.X,
      stored.y,
      lambda,
    );
    // Twice chance on rows that it has seen only shows that it trained; it has no G to compare.
    const right = result.filter((label, i) => label === y[i]).length / result.length;
    if (right < Math.min(0.6, 2 / new Set(y).size))
      throw new Error(`scikit-learn's ${method} did not learn`);
    return seconds;
  };
}
