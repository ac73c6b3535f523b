// Runs every public function on four entries in 300 million columns, and prints what each took.
import * as library from 'fisher-sketch';

const cols = 3e8;
const X = {
  rows: 4,
  cols,
  data: Float64Array.of(1, 2, 3, 4),
  indices: Int32Array.of(0, 1, 2, cols - 1),
  indptr: Int32Array.of(0, 1, 2, 3, 4),
};
const ones = { ...X, data: Float64Array.of(1, 1, 1, 1) };
const y = [0, 1, 0, 1];
const Y = y.map((label) => [label, 1 - label]);
const sketchKinds = ['countsketch', 'gaussian', 'srht', 'uniform', 'leverage', 'ridge-leverage'];
const sketches = sketchKinds.map((kind) => ({ kind, size: 8 }));
const methods = [
  'bss',
  'approximate-bss',
  'leverage',
  'rrqr',
  'rfe',
  'lpsvm',
  'random',
  'discriminant',
];

// The arguments of each function's calls. A function that is not listed is called with (X, y).
const calls = {
  bssSample: [[X, cols + 1]],
  checkSketch: sketches.map((sketch) => [X, sketch]),
  clusterSubspaces: ['ssc', 'omp', 'tsc'].map((method) => [X, { clusters: 2, method }]),
  convergenceStudy: [[X, y]],
  crossValidate: [[X, y, { folds: 2 }]],
  effectiveDegreesOfFreedom: [[X]],
  evaluateModel: ['auto', 'rfda', 'svm'].map((task) => [X, y, { task, folds: 2, permutations: 2 }]),
  exampleF1: [[ones, ones]],
  fitClassifier: [[X, y]],
  fitLinearSvm: [[X, y]],
  fitMultiLabel: [
    [X, Y],
    [Y, ones],
  ],
  fitRegressor: [[X, y]],
  fitRfda: [[X, y], [X, y, { standardize: true }], ...sketches.map((sketch) => [X, y, { sketch }])],
  fitRfdaMany: [[X, [y, y]]],
  fitSubspaceDetector: [
    [X, y],
    [X, y, { sketch: {} }],
  ],
  hammingLoss: [[ones, ones]],
  leverageScores: [[X]],
  macroF1: [[ones, ones]],
  microF1: [[ones, ones]],
  precisionAtK: [[ones, X, 1]],
  principalAngles: [[X, X]],
  relativeError: [[X, X]],
  ridgeLeverageScores: [[X]],
  selectFeatures: [
    [X, null, { count: 5 }],
    ...methods.map((method) => [X, y, { count: 5, method }]),
  ],
  subspaceAffinity: [[X, X]],
  subspaceDistance: [[X, X]],
  subspaceDistortion: [[[X, X], { size: 8 }]],
  takeRows: [[X, [3, 0]]],
};

// Calls that take more than a list of arguments.
const programs = {
  createSketch: sketchKinds
    .slice(0, 4)
    .map((kind) => () => library.createSketch({ kind, dimension: cols, size: 8 }).apply(X)),
  trainBatch: [
    async () => {
      for await (const { error } of library.trainBatch([{ id: 1, X, y }])) if (error) throw error;
    },
  ],
};

library.configure({ memoryLimit: Number(process.argv[2]) });
const peakBytes = () => 1024 * process.resourceUsage().maxRSS;
const only = process.argv.slice(3);
for (const [name, run] of Object.entries(library)) {
  if (typeof run !== 'function' || /^[A-Z]/.test(name)) continue;
  if (only.length > 0 && !only.includes(name)) continue;
  const attempts = programs[name] ?? (calls[name] ?? [[X, y]]).map((args) => () => run(...args));
  for (const [k, attempt] of attempts.entries()) {
    const result = { call: `${name} ${k}`, listed: name in calls || name in programs };
    const before = peakBytes();
    try {
      await attempt();
    } catch (error) {
      result.error = error instanceof library.FisherSketchError ? error.code : 'uncoded';
      result.message = error.message;
    }
    console.log(JSON.stringify({ ...result, growth: peakBytes() - before }));
  }
}
