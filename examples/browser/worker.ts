// Reads the file and trains, away from the page's thread.
import { fitClassifier, serializeModel, stratifiedSplit } from 'fisher-sketch';
import type { Reply, Request, Result } from './messages.js';
import { isNumeric, isRowCounter, labelCandidates, numberIn, readColumns } from './table.js';

function reply(message: Reply): void {
  postMessage(message);
}

async function train({ file, labelColumn }: Request): Promise<Result> {
  const columns = readColumns(await file.text());
  const candidates = labelCandidates(columns);
  const labels = candidates.find(({ name }) => name === labelColumn) ?? candidates.at(0);
  if (!labels) throw new Error('No column holds labels: values that repeat, with none missing.');
  reply({ kind: 'columns', candidates: candidates.map(({ name }) => name), chosen: labels.name });

  const others = columns.filter((column) => column !== labels);
  const features = new Set(others.filter((column) => isNumeric(column) && !isRowCounter(column)));
  if (features.size === 0) throw new Error('No other column holds numbers.');
  const unused = others.filter((column) => !features.has(column)).map(({ name }) => name);
  const samples = (rows: number[]): number[][] =>
    rows.map((i) => Array.from(features, ({ cells }) => numberIn(cells[i])));
  const labelsOf = (rows: number[]): string[] => rows.map((i) => labels.cells[i]);

  // With many features, training rows always look well separated. Only held-out rows tell.
  const { train, test } = stratifiedSplit(labels.cells, { testShare: 0.3 });
  const model = await fitClassifier(samples(train), labelsOf(train), {
    featureNames: Array.from(features, ({ name }) => name),
    onProgress: ({ fraction }) => {
      reply({ kind: 'progress', fraction });
    },
  });
  const [heldOut, truth] = [samples(test), labelsOf(test)];
  const right = Math.round(test.length * (await model.score(heldOut, truth)));
  const { cols, data } = await model.transform(heldOut);
  const { seconds, backend, notes } = model.report;
  return {
    summary:
      `${right} of ${test.length} held-out rows are predicted right. Training on ${train.length} rows ` +
      `and ${features.size} features took ${seconds.toFixed(1)} s on the ${backend} backend.`,
    notes: unused.length > 0 ? [`Not used as features: ${unused.join(', ')}.`, ...notes] : notes,
    points: truth.map((label, i) => ({
      label,
      first: data[i * cols],
      second: cols > 1 ? data[i * cols + 1] : undefined,
    })),
    features: model.topFeatures(10),
    modelBytes: serializeModel(model),
  };
}

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  train(data).then(
    (result) => {
      reply({ kind: 'result', result });
    },
    (error: unknown) => {
      reply({ kind: 'failure', message: (error as Error).message });
    },
  );
});
