import { describeFormats } from '../../files/formats/list.js';
import { saveModel } from '../../files/model-file.js';
import type { Command } from '../command.js';
import { loadData, readingHelp } from '../data.js';
import { chosenTask, suggestAuto, trainingFlags } from '../drivers/index.js';
import { positiveAmong, positiveFlag } from '../drivers/positive.js';
import { fileFlag } from '../flags.js';
import { reportFlag, writeReport } from '../outputs.js';

export const train: Command = {
  name: 'train',
  summary: 'train a model and save it',
  arguments: { '<data>': describeFormats() },
  flags: {
    'Output:': { out: fileFlag('the model file to write', true), report: reportFlag },
    'Training:': { ...trainingFlags, positive: positiveFlag },
    ...readingHelp,
  },
  examples: [
    'train tumours.csv --task auto --label diagnosis --out tumours.model --report tumours.html',
    'train spectra.csv --task regression --label fat --out fat.model',
    'train genes.tsv --transpose --labels samples.csv --out genes.model',
    'train X.npy --labels y.txt --lambda cv --out my.model',
  ],

  async run([path = ''], values, session) {
    const { task, options } = chosenTask(values);
    const data = await loadData(path, { ...task.reads, ...values }, session);
    const classes = new Set(data.y?.filter((_, row) => data.weights?.[row] !== 0));
    const positive = data.y && positiveAmong([...classes], options);
    const { model, page } = await task.train({ data, options, session });
    const out = String(values.out);
    model.pedigree.layout = { ...data.layout, positive: positive?.toString() };
    await saveModel(model, out, session.call);
    session.note(`Trained on ${data.X.rows} rows, and wrote the model to ${out}.`);
    suggestAuto(values, session);
    await writeReport(page, values, session);
    const { json, lines } = task.describe(model);
    await session.print({ json: { kind: model.kind, out, rows: data.X.rows, ...json }, lines });
  },
};
