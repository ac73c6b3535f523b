// This must compile: a job's task decides the types of its targets, its options and its model.
import { evaluateModel, readDataset, trainBatch } from 'fisher-sketch';

const X = [[0], [1]];
const tagged = trainBatch([
  { id: 1, task: 'multilabel', X, Y: X, options: { neighbors: 1 } },
  { id: 3, task: 'multilabel', X: ['my bill', 'hello'], Y: [['billing'], []] },
  { id: 2, task: 'multilabel', load: () => readDataset('tags.svm') },
]);
for await (const { model } of tagged) await model?.predictScores(X);

await evaluateModel(X, ['a', 'b'], { task: 'subspace', options: { dimension: 1 } });
// @ts-expect-error -- sets of labels have other figures
await evaluateModel(X, ['a', 'b'], { task: 'multilabel' });
// @ts-expect-error -- that is an option of the SVM
trainBatch([{ id: 1, task: 'multilabel', X, Y: X, options: { C: 1 } }]);
