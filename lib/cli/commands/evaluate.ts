import type { Values } from '../../methods/flags.js';
import type { Command } from '../command.js';
import { loadData, type LoadedData, readingHelp } from '../data.js';
import type { Findings } from '../drivers/driver.js';
import {
  chosenTask,
  refuseOthers,
  suggestAuto,
  trainingFlags,
  validationFlags,
} from '../drivers/index.js';
import { positiveFlag, thresholdFlag } from '../drivers/positive.js';
import { fileFlag, refuseFlags, UsageError } from '../flags.js';
import { matchingHelp, openModelWork } from '../model-work.js';
import { reportFlag, writeReport } from '../outputs.js';
import { writeRows } from '../rows.js';
import type { Session } from '../session.js';

async function judge(
  path: string,
  values: Values,
  session: Session,
): Promise<{ findings: Findings; data: LoadedData }> {
  if (typeof values.model === 'string') {
    refuseOthers(
      values,
      { positive: positiveFlag, threshold: thresholdFlag },
      'with --model, which is trained already',
    );
    const { model, use, work } = await openModelWork(
      [values.model, path],
      values,
      session,
      'required',
    );
    return { findings: await use.evaluate(model, work), data: work.data };
  }
  refuseFlags(values, ['absent'], 'without --model');
  if (values.threshold !== undefined && values.positive !== undefined)
    throw new UsageError(
      '--threshold with --positive needs --model. To choose a threshold, see the probabilities that --predictions writes.',
    );
  const { task, options } = chosenTask(values);
  const mayStayOnDisk = task.validatesOnDisk?.(options);
  const data = await loadData(path, { ...task.reads, ...values, mayStayOnDisk }, session);
  const findings = await task.crossValidate({ data, options, session });
  suggestAuto(values, session);
  return { findings, data };
}

export const evaluate: Command = {
  name: 'evaluate',
  summary: 'measure accuracy or error, by cross-validation or with a saved model',
  arguments: { '<data>': 'a file or folder with labels' },
  flags: {
    'Evaluation:': {
      model: fileFlag('judge this model instead of cross-validating'),
      ...validationFlags,
      predictions: fileFlag('also write what was predicted for each row, as CSV'),
      report: reportFlag,
    },
    'Training:': {
      ...trainingFlags,
      threshold: {
        ...trainingFlags.threshold,
        help: `${trainingFlags.threshold.help}; with --model: ${thresholdFlag.help}`,
      },
    },
    ...matchingHelp,
    ...readingHelp,
  },
  examples: [
    'evaluate tumours.csv --task auto --groups patient --permutations 999 --report tumours.html',
    'evaluate faces/ --report faces.html',
    'evaluate tumours.csv --folds 10 --lambdas 1,10,100',
    'evaluate test.svm --model news.model --json',
  ],

  async run([path = ''], values, session) {
    const { findings, data } = await judge(path, values, session);
    const { predictions: out } = values;
    if (typeof out === 'string') {
      await writeRows(findings.rows(), data.ids, { out }, session);
      session.note(`Wrote the predictions to ${out}.`);
    }
    await writeReport(findings.page, values, session);
    // A trained model's figures depend on how this file was matched to it, so those notes are theirs too.
    const notes =
      values.model === undefined
        ? { readingNotes: data.notes }
        : { notes: [...data.notes, ...findings.warnings] };
    await session.print({ ...findings, json: { ...findings.json, ...notes } });
    for (const warning of findings.warnings) session.note(`Warning: ${warning}`);
  },
};
