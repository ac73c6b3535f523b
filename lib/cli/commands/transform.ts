import type { Command } from '../command.js';
import { readingHelp } from '../data.js';
import { noTransform } from '../drivers/driver.js';
import { matchingHelp, modelAndData, openModelWork } from '../model-work.js';
import { rowsOutFlag, writeRows } from '../rows.js';

export const transform: Command = {
  name: 'transform',
  summary: "give each row's coordinates along the model's directions, as CSV",
  arguments: modelAndData,
  flags: {
    'Output:': {
      out: rowsOutFlag,
      components: { value: 'N', help: 'keep only the strongest directions (default: all)' },
    },
    ...matchingHelp,
    ...readingHelp,
  },
  examples: ['transform tumours.model new.csv --components 2'],

  async run(args, values, session) {
    const { model, use, work } = await openModelWork(args, values, session, 'unused');
    if (!use.transform) throw noTransform(model);
    await writeRows(await use.transform(model, work), work.data.ids, values, session);
  },
};
