import * as is from '../../core/checks.js';
import { samplesOf } from '../../files/for-task.js';
import type { Values } from '../../methods/flags.js';
import { TunedModel } from '../../methods/tuned/model.js';
import type { Model } from '../../store/kinds.js';
import type { Command } from '../command.js';
import { readingHelp } from '../data.js';
import type { Work } from '../drivers/driver.js';
import { positiveFlag, thresholdFlag } from '../drivers/positive.js';
import { explanationRows } from '../explained.js';
import { asUsage, refuseFlags, UsageError } from '../flags.js';
import { matchingHelp, modelAndData, openModelWork } from '../model-work.js';
import { type Rows, rowsOutFlag, sideBySide, writeRows } from '../rows.js';
import { warningsAboutFile } from '../unfamiliar.js';

/** With the columns that only a self-tuned model can add, and its warnings. */
async function withTrust(
  model: Model & TunedModel,
  predicted: Rows,
  work: Work,
): Promise<{ rows: Rows; warnings: string[] }> {
  const { data, options, session } = work;
  const parts = [predicted];
  const compared = options.familiarity
    ? await model.compareWithTraining(samplesOf(data), session.call)
    : undefined;
  if (compared)
    parts.push({
      columns: ['familiarity'],
      count: predicted.count,
      row: (i) => [compared.familiarity[i]],
    });
  if (typeof options.explain === 'number')
    parts.push(await explanationRows(model, predicted, options.explain, work));
  return { rows: sideBySide(parts), warnings: await warningsAboutFile(model, work, compared) };
}

function refuseTrustFlags(kind: string, values: Values): void {
  const flag = ['familiarity', 'explain'].find((name) => values[name] !== undefined);
  if (flag)
    throw new UsageError(
      `A model of the kind ${kind} has no --${flag}. Train one with --task auto, on one label a row, or --task regression.`,
    );
}

export const predict: Command = {
  name: 'predict',
  summary: "predict each row's label or value, as CSV",
  arguments: modelAndData,
  flags: {
    'Output:': {
      out: rowsOutFlag,
      probabilities: { help: 'add a column for each class' },
      level: {
        value: 'P',
        help: 'for regression: the share of rows that the intervals are to cover (default: 0.9)',
      },
      familiarity: { help: 'add a column that is under 0.05 for a row unlike the training rows' },
      explain: { value: 'N', help: 'add the N features that count most for each prediction' },
    },
    'Deciding:': {
      positive: { ...positiveFlag, help: 'of two classes, the one that --threshold is for' },
      threshold: thresholdFlag,
    },
    ...matchingHelp,
    ...readingHelp,
  },
  examples: [
    'predict tumours.model new.csv --probabilities --out predictions.csv',
    'predict gut.model other-cohort.tsv --absent zero --familiarity --explain 3',
  ],

  async run(args, values, session) {
    if (values.threshold === undefined) refuseFlags(values, ['positive'], 'without --threshold');
    if (values.explain !== undefined) asUsage(() => is.positiveInteger(values.explain, 'explain'));
    const { model, use, work } = await openModelWork(args, values, session, 'unused');
    if (!(model instanceof TunedModel)) refuseTrustFlags(model.kind, values);
    if (!('predictInterval' in model))
      refuseFlags(
        values,
        ['level'],
        `to a model of the kind ${model.kind}, which gives no intervals`,
      );
    const predicted = await use.predict(model, work);
    const { rows, warnings } =
      model instanceof TunedModel
        ? await withTrust(model, predicted, work)
        : { rows: predicted, warnings: await warningsAboutFile(model, work) };
    await writeRows(rows, work.data.ids, values, session);
    for (const warning of warnings) session.note(`Warning: ${warning}`);
  },
};
