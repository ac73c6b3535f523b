import type { Command } from '../command.js';
import { loadData, readingHelp } from '../data.js';
import { fileFlag, type Values } from '../flags.js';
import { openModelWork } from '../model-work.js';
import { reportFlag, writeReport } from '../outputs.js';
import type { Session } from '../session.js';
import { chosenTask, refuseOthers, trainingFlags, validationFlags } from '../tasks/index.js';
import type { Findings } from '../tasks/task.js';

async function judge(path: string, values: Values, session: Session): Promise<Findings> {
  if (typeof values.model === 'string') {
    refuseOthers(values, {}, 'with --model, which is trained already');
    const { model, use, work } = await openModelWork(
      [values.model, path],
      values,
      session,
      'required',
    );
    return use.evaluate(model, work);
  }
  const { task, options } = chosenTask(values);
  const data = await loadData(path, { ...task.reads, ...values }, session);
  return task.crossValidate({ data, options, session });
}

export const evaluate: Command = {
  name: 'evaluate',
  summary: 'measure accuracy, by cross-validation or with a saved model',
  arguments: { '<data>': 'a file or folder with labels' },
  flags: {
    'Evaluation:': {
      model: fileFlag('judge this model instead of cross-validating'),
      ...validationFlags,
      report: reportFlag,
    },
    'Training:': trainingFlags,
    ...readingHelp,
  },
  examples: [
    'evaluate faces/ --report faces.html',
    'evaluate tumours.csv --folds 10 --lambdas 1,10,100',
    'evaluate test.svm --model news.model --json',
  ],

  async run([path = ''], values, session) {
    const findings = await judge(path, values, session);
    await writeReport(findings.page, values, session);
    await session.print(findings);
  },
};
