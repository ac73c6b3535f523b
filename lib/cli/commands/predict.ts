import type { Command } from '../command.js';
import { readingHelp } from '../data.js';
import { positiveFlag, thresholdFlag } from '../drivers/positive.js';
import { refuseFlags } from '../flags.js';
import { modelAndData, openModelWork } from '../model-work.js';
import { rowsOutFlag, writeRows } from '../rows.js';

export const predict: Command = {
  name: 'predict',
  summary: "predict each row's label, as CSV",
  arguments: modelAndData,
  flags: {
    'Output:': { out: rowsOutFlag, probabilities: { help: 'add a column for each class' } },
    'Deciding:': {
      positive: { ...positiveFlag, help: 'of two classes, the one that --threshold is for' },
      threshold: thresholdFlag,
    },
    ...readingHelp,
  },
  examples: ['predict tumours.model new.csv --probabilities --out predictions.csv'],

  async run(args, values, session) {
    if (values.threshold === undefined) refuseFlags(values, ['positive'], 'without --threshold');
    const { model, use, work } = await openModelWork(args, values, session, 'unused');
    await writeRows(await use.predict(model, work), work.data.ids, values, session);
  },
};
