// Invented calls. The folder ad9579b holds what that release made of them, and is never written again.
import { blobs, seeded, unionOfSubspaces } from '../support/generate.js';
import { build, range, toSparse } from '../support/naive.js';

const { X, y, test: held } = blobs({ rows: 24, cols: 9, density: 0.8, separation: 1.5 });
const featureNames = range(9).map((j) => `f${j}`);
const counts = (rows) => rows.map((row) => row.map((value) => Math.round(Math.abs(value))));
const withGaps = (rows) => rows.map((row, i) => row.with(i % 9, NaN));
const asObjects = (rows) =>
  rows.map((row) => Object.fromEntries(row.map((value, j) => [featureNames[j], value])));
const asTexts = (rows) =>
  counts(rows).map((row) => row.map((count, j) => `w${j} `.repeat(count)).join(''));
const halves = y.map((label) => label === 0);
const Y = build(24, 3, (i, k) => Number(y[i] === k || i % 7 === k));
const planes = unionOfSubspaces({ rows: 42, cols: 16, dimensions: [2, 3], noise: 0.01 });

const classifier = (form, options, labels = y) => [
  'fitClassifier',
  form(X),
  labels,
  options,
  form(held.X),
];
const scaled = (preprocess) =>
  classifier((rows) => withGaps(counts(rows)), { preprocess, kernel: 'linear' });

/** For each stored model: its function, X, y and options, and the rows that it is asked about. */
export const storedCases = {
  rfda: ['fitRfda', X, y.map(String), { standardize: true, lambda: 'cv', featureNames }, held.X],
  'rfda-knn': ['fitRfda', X, y, { classifier: 'knn', priors: [0.2, 0.3, 0.5] }, held.X],
  'classifier-none': scaled('none'),
  'classifier-pareto': scaled('pareto'),
  'classifier-root': scaled('root'),
  'classifier-tfidf': scaled('tfidf'),
  'classifier-standardize': scaled('standardize'),
  'classifier-rbf': classifier(withGaps, { kernel: 'rbf' }),
  'classifier-rbf-sparse': classifier((rows) => toSparse(rows), { kernel: 'rbf' }),
  'classifier-objects': classifier(asObjects, { priors: 'uniform' }, halves),
  'classifier-texts': classifier(asTexts, { kernel: 'linear' }),
  'classifier-texts-rbf': classifier(asTexts, { kernel: 'rbf' }),
  svm: ['fitLinearSvm', X, y, { loss: 'squared-hinge', featureNames }, held.X],
  'svm-binary': ['fitLinearSvm', X, halves.map(Number), { bias: false, C: 0.1 }, held.X],
  selection: ['selectFeatures', X, y, { count: 4, method: 'rfe', featureNames }, held.X],
  multilabel: ['fitMultiLabel', X, Y, { labelNames: ['a', 'b', 'c'], neighbors: 3 }, held.X],
  'multilabel-uncentred': ['fitMultiLabel', X, Y, { center: false, metric: 'euclidean' }, held.X],
  'subspace-detector': ['fitSubspaceDetector', planes.X, planes.y, {}, planes.X.slice(0, 8)],
  'subspace-detector-sketched': [
    'fitSubspaceDetector',
    planes.X,
    planes.y,
    { sketch: { kind: 'gaussian', size: 10 } },
    planes.X.slice(0, 8),
  ],
};

/** All that a model says of the rows, as plain lists. */
export async function answersOf(model, rows) {
  const answers = {};
  for (const method of [
    'predict',
    'predictProba',
    'predictScores',
    'decisionFunction',
    'transform',
  ]) {
    const answer = await model[method]?.(rows);
    if (answer) answers[method] = [...(answer.indices ?? answer.data ?? answer)];
  }
  if (model.topFeatures)
    answers.topFeatures = model.topFeatures(3).map(({ name, index }) => name ?? index);
  return answers;
}

/** Skewed values in columns of unlike sizes, a few of which tell the classes apart. */
function skewed(rows, cols, { factors = 0, lift = 0.5 } = {}) {
  const random = seeded(rows + cols);
  const labels = range(rows).map((i) => i % 3);
  const [loadings, levels] = [random.matrix(factors, cols), random.matrix(rows, factors)];
  const data = new Float64Array(rows * cols).map((_, at) => {
    const [i, j] = [Math.floor(at / cols), at % cols];
    const shared = levels[i].reduce((sum, level, k) => sum + level * loadings[k][j], 0);
    const own = (factors > 0 ? 1e-3 : 1) * (random.normal() + lift * Number(j % 40 === labels[i]));
    return factors > 0 ? shared + own : (1 + (j % 5)) * Math.exp(own);
  });
  return [{ rows, cols, data }, labels];
}

/** Shapes that lead the search down each of its ways. Each gives X, y and options. */
export const searchCases = {
  'a sketch of the columns': () => [...skewed(500, 17_000), { kernel: 'linear' }],
  'a sketch, and then RBF': () => [...skewed(500, 17_000), { seed: 3 }],
  'a sketch with weak directions': () => [
    ...skewed(500, 17_000, { factors: 3 }),
    { kernel: 'linear' },
  ],
  'tall data': () => [...skewed(400, 60, { lift: 1.5 }), {}],
  'tall data, of which some groups are scored': () => [
    ...skewed(3000, 60, { lift: 1.5 }),
    { groups: range(3000).map((i) => i % 600) },
  ],
  'a sample of the rows': () => [...skewed(2200, 1150), { preprocess: 'root' }],
};
