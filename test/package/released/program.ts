// Written against the first release. It must compile unchanged, in strict mode, for ever.
import * as sketch from 'fisher-sketch';
import * as queue from 'fisher-sketch/bullmq';

declare const X: sketch.MatrixLike;
declare const dense: sketch.DenseMatrix<Float32Array>;
declare const sparse: sketch.SparseMatrix;
declare const y: sketch.Labels;

const call: sketch.CallOptions = {
  backend: 'js',
  signal: AbortSignal.timeout(1000),
  onProgress: ({ stage, fraction }: sketch.Progress) => console.log(stage.length + fraction),
};
const settings: sketch.Settings = { threads: 2, memoryLimit: 1e9 };
sketch.configure(settings);
const info: sketch.BackendInfo = sketch.backendInfo();

export async function classify(): Promise<number> {
  const options: sketch.RfdaOptions = {
    ...call,
    lambda: 'cv',
    priors: [0.5, 0.5],
    solver: 'pcg',
    sketch: { kind: 'countsketch', size: 64 },
    classifier: 'knn',
    neighbors: 3,
    featureNames: ['a'],
  };
  const model: sketch.RfdaModel = await sketch.fitRfda(X, y, options);
  await sketch.fitRfda([[1, 2]], new Int32Array(1));
  await sketch.fitRfda(await sketch.openMatrix('X.npy'), ['a', 'b']);
  let labels: sketch.Label[] = await model.predict(dense, call);
  labels.push(1, 'a');
  labels = labels.concat(model.predictSync(sparse));
  const inferred = await (await sketch.fitRfda(X, ['a', 'b'])).predict(X);
  labels = labels.length > 0 ? inferred : labels;
  const report: sketch.RfdaReport = model.report;
  const components: sketch.TransformOptions = { components: 2 };
  const values: Float64Array[] = [
    (await model.predictProba(X)).data,
    (await model.transform(X, components)).data,
    model.directions.data,
    model.projection.data,
    model.mean,
    model.eigenvalues,
    model.priors,
  ];
  const table: sketch.ConfusionMatrix = sketch.confusionMatrix(y, labels);
  const scores: sketch.ClassificationReport = sketch.classificationReport(y, labels);
  const counts = [report.iterations, table.counts[0][0], values.length, info.threads];
  return counts[0] + scores.macro.f1 + sketch.accuracy(y, labels) + (await model.score(X, y));
}

export async function validate(): Promise<number> {
  const { train, test }: sketch.Split = sketch.stratifiedSplit(y, { testShare: 0.3, seed: 1 });
  const rows: sketch.SparseMatrix<Float64Array> = sketch.takeRows(sparse, train);
  const options: sketch.CrossValidationOptions = { folds: 3, repeats: 2, lambdas: [1, 10] };
  const found: sketch.CrossValidation = await sketch.crossValidate(rows, y, options);
  const best: sketch.LambdaResult = found.best;
  const study: sketch.Convergence = await sketch.convergenceStudy(X, y, { iterations: 3 });
  const scores: Float64Array = await sketch.leverageScores(X);
  return best.accuracy + test[0] + study.errors[0] + sketch.relativeError(scores, [1]);
}

export async function store(): Promise<sketch.Label[]> {
  const options: sketch.ReadOptions = { label: 'kind', ignore: [2, 'notes'], format: 'csv' };
  const data: sketch.Dataset = await sketch.readDataset('a.csv', options);
  const width: number = data.X.cols + data.X.data[0];
  if (!data.y) throw new sketch.FisherSketchError('BAD_FILE', `No labels in ${width} columns`);
  await sketch.saveModel(await sketch.fitRfda(data.X, data.y), 'a.model', call);
  const bytes: Uint8Array = sketch.serializeModel(await sketch.loadModel('a.model'));
  const model: sketch.Model = sketch.deserializeModel(bytes);
  const names: string[] | undefined = model.featureNames;
  if (model.kind === 'rfda' || model.kind === 'svm' || model.kind === 'subspace-detector')
    return model.predict(X);
  return names ?? [];
}

export async function otherMethods(): Promise<number> {
  const svm: sketch.SvmModel = await sketch.fitLinearSvm(X, y, { C: 1, loss: 'hinge' });
  const method: sketch.SelectionMethod = 'bss';
  const kept: sketch.FeatureSelection = await sketch.selectFeatures(X, null, { count: 9, method });
  const tags: sketch.MultiLabelModel = await sketch.fitMultiLabel(X, sparse, { neighbors: 5 });
  const found: sketch.Clustering = await sketch.clusterSubspaces(X, { clusters: 2 });
  const detector: sketch.SubspaceDetector = await sketch.fitSubspaceDetector(X, y);
  const errors = [
    sketch.hammingLoss(sparse, await tags.predict(X)),
    sketch.clusteringError(y, found.labels),
  ];
  return svm.margin + kept.indices[0] + detector.classes.length + errors[0];
}

export async function inBatches(): Promise<number> {
  const jobs: sketch.BatchJob<number>[] = [
    { id: 1, X, y, options: { lambda: 1, standardize: true } },
    { id: 2, load: () => Promise.resolve({ X, y }) },
  ];
  const results: sketch.BatchResult<number>[] = [];
  let total = 0;
  for await (const result of sketch.trainBatch(jobs, { concurrency: 2 })) {
    results.push(result);
    if (!result.error) total += result.id + result.model.lambda + result.model.projection.rows;
  }
  for await (const { model } of sketch.trainBatch([{ id: 'a', X, y }])) total += model?.lambda ?? 0;
  const connection = 'redis://localhost';
  const job: queue.FileJob = { id: 1, data: 'a.csv', out: 'a.model', options: { lambda: 2 } };
  for await (const result of queue.submitTraining([job], { connection }))
    total += Number(result.error === undefined);
  const worker: queue.TrainingWorker = await queue.startWorker({ connection, root: '.' });
  await worker.close();
  return total + (await queue.fitSharded(['a.npy'], y, { connection, root: '.' })).lambda;
}
