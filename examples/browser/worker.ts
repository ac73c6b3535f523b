// Reads the file and trains, away from the page's thread.
import { fitClassifier, serializeModel, stratifiedSplit } from 'fisher-sketch';
import type { Reply, Request, Result } from './messages.js';
import { samplesOf } from './samples.js';
import { isNumeric, isRowCounter, isText, labelCandidates, readColumns } from './table.js';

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
  const numbers = others.filter((column) => isNumeric(column) && !isRowCounter(column));
  const texts = others.filter((column) => isText(column) && !candidates.includes(column));
  const features = new Set([...numbers, ...texts]);
  if (features.size === 0) throw new Error('No other column holds numbers or texts.');
  const unused = others.filter((column) => !features.has(column)).map(({ name }) => name);
  const { samples, options, description } = samplesOf(numbers, texts);
  const labelsOf = (rows: number[]): string[] => rows.map((i) => labels.cells[i]);

  // With many features, training rows always look well separated. Only held-out rows tell.
  const { train, test } = stratifiedSplit(labels.cells, { testShare: 0.3 });
  const model = await fitClassifier(samples(train), labelsOf(train), {
    ...options,
    onProgress: ({ fraction }) => {
      reply({ kind: 'progress', fraction });
    },
  });
  const [heldOut, truth] = [samples(test), labelsOf(test)];
  const right = Math.round(test.length * (await model.score(heldOut, truth)));
  const { cols, data } = await model.transform(heldOut);
  const { seconds, backend, notes } = model.report;
  const choice = Object.entries(model.choice).map(
    ([name, value]) =>
      `${name} ${typeof value === 'number' ? value.toPrecision(2) : String(value)}`,
  );
  return {
    summary:
      `${right} of ${test.length} held-out rows are predicted right. Training on ${train.length} rows ` +
      `and ${description} took ${seconds.toFixed(1)} s on the ${backend} backend.`,
    notes: [
      `The model chose: ${choice.join(', ')}.`,
      ...(unused.length > 0 ? [`Not used as features: ${unused.join(', ')}.`] : []),
      ...notes,
    ],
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
