// A user's calls, which between them reach every part that loads on first use.
const X = Array.from({ length: 12 }, (_, i) => [10 * (i % 2), Math.sin(i), Math.cos(3 * i)]);
const y = X.map((_, i) => (i % 2 ? 'high' : 'low'));
const newRows = [
  [0.5, 0, 0],
  [9.5, 0, 0],
];
const onTwoLines = y.map((label, i) => (label === 'low' ? [i + 1, 0, i + 1] : [0, i + 1, 0]));

const codeAndMessage = ({ code, message }) => `${code}: ${message}`;

export async function exercise(sketch) {
  const model = await sketch.fitRfda(X, y);
  const clusters = await sketch.clusterSubspaces(onTwoLines, { clusters: 2 });
  const [angle] = await sketch.principalAngles([[1, 0]], [[1, 1]]);
  return {
    backend: model.report.backend,
    predicted: await model.predict(newRows),
    reloaded: sketch.deserializeModel(sketch.serializeModel(model)).predictSync(newRows),
    selfTuned: await (await sketch.fitClassifier(X, y)).predict(newRows),
    validated: (await sketch.crossValidate(X, y, { folds: 3 })).best.accuracy,
    clusteringError: sketch.clusteringError(y, clusters.labels),
    angle: angle.toFixed(6),
    native: await sketch
      .fitRfda(X, y, { backend: 'native' })
      .then(({ report }) => report.backend, codeAndMessage),
    lpsvm: await sketch
      .selectFeatures(X, y, { method: 'lpsvm', count: 1 })
      .then(({ indices }) => [...indices], codeAndMessage),
  };
}
