// The linear SVM against LIBLINEAR, and BSS against a plain NumPy version.
import { bssSample, fitLinearSvm, type SvmOptions, takeRows } from 'fisher-sketch';
import { Backend } from '../../dist/backend/backend.js';
import { distortionOf } from '../../dist/methods/selection/row-space.js';
import { type PythonPeer, pythonWith, withPeer } from '../python.js';
import { hasSharedData } from '../real-data.js';
import type { Row, Suite } from '../suite.js';
import { loadTextTask, type Texts } from '../text-tasks.js';
import { race, timed } from '../timing.js';

type Loss = NonNullable<SvmOptions['loss']>;

// Both sides must come this near the optimum, which is our default tolerance.
const tolerance = 1e-6;

/** `w` ends with the intercept. */
function objectiveOf({ X, y }: Texts, w: ArrayLike<number>, loss: Loss): number {
  let sum = Array.from(w).reduce((total, weight) => total + weight ** 2 / 2, 0);
  y.forEach((label, i) => {
    let decision = w[X.cols];
    for (let at = X.indptr[i]; at < X.indptr[i + 1]; at++)
      decision += X.data[at] * w[X.indices[at]];
    sum += Math.max(0, 1 - (label > 0 ? decision : -decision)) ** (loss === 'hinge' ? 1 : 2);
  });
  return sum;
}

async function raceSvm(peer: PythonPeer, data: Texts, loss: Loss): Promise<Row> {
  const best = await fitLinearSvm(data.X, data.y, { loss, tolerance: 1e-11 });
  const near = (w: ArrayLike<number>): boolean =>
    Math.abs(objectiveOf(data, w, loss) / best.report.objective - 1) <= tolerance;
  const liblinear = (stop: number): ReturnType<PythonPeer['call']> =>
    peer.call('svm_selection.svm', { ref: 'X' }, { ref: 'y' }, loss, stop);
  // LIBLINEAR gets the loosest stopping rule that reaches the objective.
  let stop = 1;
  while (stop > 1e-9 && !near((await liblinear(stop)).result)) stop /= 2;
  const times = await race({
    async ours() {
      const { seconds, result } = await timed(() => fitLinearSvm(data.X, data.y, { loss }));
      if (near([...result.weights.data, ...result.intercepts])) return seconds;
      throw new Error('Our SVM missed the objective.');
    },
    async theirs() {
      const { seconds, result } = await liblinear(stop);
      if (near(result)) return seconds;
      throw new Error('LIBLINEAR missed the objective.');
    },
  });
  return rowOf(`SVM on reuters, ${loss}`, 'LIBLINEAR', times, 1);
}

async function raceBss(peer: PythonPeer, { X, y }: Texts, count: number): Promise<Row> {
  const { supportVectors } = await fitLinearSvm(X, y, { bias: false });
  const support = takeRows(X, supportVectors);
  await peer.sendMatrix('support', support);
  const { result: data } = await peer.call('svm_selection.basis', { ref: 'support' });
  const rows = new Set(support.indices).size;
  const V = { rows, cols: data.length / rows, data };
  await peer.sendMatrix('V', V);
  const requireBound = async (indices: Int32Array, weights: Float64Array): Promise<void> => {
    const distortion = await distortionOf(new Backend(), V, { indices, weights });
    if (!(distortion <= (1 + Math.sqrt(V.cols / count)) ** 2 - 1 && weights.some(Boolean)))
      throw new Error(`BSS broke its bound, with a distortion of ${distortion}.`);
  };
  const times = await race({
    async ours() {
      const { seconds, result } = await timed(() => bssSample(V, count));
      await requireBound(result.indices, result.weights);
      return seconds;
    },
    async theirs() {
      const { seconds, result } = await peer.call('svm_selection.bss', { ref: 'V' }, count);
      await requireBound(Int32Array.from(result.keys()), result);
      return seconds;
    },
  });
  return rowOf(
    `BSS on dexter, ${count} of ${V.rows} used columns, rank ${V.cols}`,
    'NumPy',
    times,
    3,
  );
}

function rowOf(
  workload: string,
  peer: string,
  { ours, theirs }: Record<'ours' | 'theirs', number>,
  target: number,
): Row {
  const times = { 'ours, ms': 1000 * ours, 'peer, ms': 1000 * theirs };
  return { workload, peer, ...times, 'times faster': theirs / ours, 'at least': target };
}

function firstRows({ X, y }: Texts, count: number): Texts {
  const rows = [...y.keys()].slice(0, count);
  return { X: takeRows(X, rows), y: y.slice(0, count) };
}

export const suite: Suite = {
  slow: true,
  async run({ smoke, only = '' }) {
    if (!hasSharedData) {
      console.error('The selection suite is skipped: the public data is missing.');
      return [];
    }
    const rows: Row[] = [];
    await withPeer(async (peer) => {
      if ('reuters'.includes(only)) {
        const reuters = firstRows(loadTextTask('reuters').train, smoke ? 300 : Infinity);
        await peer.sendMatrix('X', reuters.X);
        await peer.send('y', Float64Array.from(reuters.y));
        for (const loss of ['hinge', 'squared-hinge'] as const)
          rows.push(await raceSvm(peer, reuters, loss));
      }
      if ('dexter'.includes(only)) {
        const dexter = firstRows(loadTextTask('dexter').train, smoke ? 20 : Infinity);
        rows.push(await raceBss(peer, dexter, smoke ? 40 : 500));
      }
    }, pythonWith('sklearn'));
    return rows.length > 0
      ? [
          {
            title: 'Linear SVM and feature selection',
            rows,
            highlights: [
              {
                what: 'The linear SVM on Reuters, against LIBLINEAR',
                column: 'times faster',
                unit: '×',
                rows: rows.filter(({ peer }) => peer === 'LIBLINEAR'),
                atLeast: 1,
              },
            ],
          },
        ]
      : [];
  },
};
