import { numbersWithGaps } from '../../data/row-forms.js';
import { saveModel } from '../../files/model-file.js';
import type { Flags, Values } from '../../methods/flags.js';
import { readSelectionOptions, type SelectionSettings } from '../../methods/selection/options.js';
import { selectAmong } from '../../methods/selection/select.js';
import { needsLabels, selectionMethods } from '../../methods/selection/selection.js';
import { svmFlags, withCost } from '../../methods/svm/task.js';
import type { Page } from '../../report/page.js';
import type { SelectionTrial } from '../../report/selection-page.js';
import type { Command } from '../command.js';
import { labelsOf, loadData, readingHelp } from '../data.js';
import { trySelection } from '../drivers/selection-trial.js';
import { selectionUse } from '../drivers/selection.js';
import { heldOutOr } from '../drivers/validation.js';
import { asUsage, fileFlag, optionsFor, UsageError } from '../flags.js';
import { reportFlag, writeReport } from '../outputs.js';

const flags: Flags = {
  count: { value: 'R', help: 'how many features to choose', required: true },
  method: { value: 'NAME', help: `${selectionMethods.join(', ')} (default: bss)` },
  rank: { value: 'N', help: "the rank of approximate-bss's sketch (default: half the count)" },
  unsupervised: { help: 'select on all rows, and use no labels' },
};

function settingsOf({ unsupervised, ...options }: Values): SelectionSettings {
  const settings = readSelectionOptions(withCost(options));
  if (unsupervised && needsLabels(settings.method))
    throw new UsageError(`The method ${settings.method} needs labels. Leave out --unsupervised.`);
  return settings;
}

export const select: Command = {
  name: 'select',
  summary: 'choose a few features that keep the classes apart',
  arguments: { '<data>': 'a file or folder, with or without labels' },
  flags: {
    'Output:': {
      out: fileFlag('also save the selection as a model file, for transform'),
      report: reportFlag,
    },
    'Selection:': flags,
    'Its SVM:': svmFlags,
    ...readingHelp,
  },
  examples: [
    'select tumours.csv --method discriminant --count 20 --report genes.html',
    'select tumours.csv --label diagnosis --count 300',
    'select news.svm --count 500 --method approximate-bss --out news.selection --json',
  ],

  async run([path = ''], values, session) {
    const settings = asUsage(() => settingsOf(optionsFor({ ...flags, ...svmFlags }, values)));
    const { unsupervised } = values;
    const data = await loadData(path, { missing: 'keep', ...values }, session, {
      labelUse: unsupervised ? 'optional' : 'required',
    });
    const { X, featureNames, groups } = data;
    const y = unsupervised || !(data.y ?? data.Y) ? null : labelsOf(data);
    if (!y && !unsupervised)
      session.note('No labels were found, so the selection is unsupervised.');
    const model = await selectAmong({ X, y, featureNames, groups }, numbersWithGaps, {
      ...settings,
      ...session.call,
    });
    if (typeof values.out === 'string') {
      model.pedigree.layout = data.layout;
      await saveModel(model, values.out, session.call);
      session.note(`Wrote the selection to ${values.out}.`);
    }
    const page = async (): Promise<Page> => {
      const work = { data, options: { seed: settings.seed }, session };
      const trial =
        y &&
        heldOutOr<SelectionTrial | undefined>(session, trySelection(model, settings, work), () =>
          Promise.resolve(undefined),
        );
      const judged = (await trial) ?? undefined;
      return (await import('../../report/selection-page.js')).selectionPage(
        data.name,
        model,
        judged,
      );
    };
    await writeReport(page, values, session);
    const { json, lines } = selectionUse.describe(model);
    await session.print({
      json: { kind: model.kind, out: values.out, rows: X.rows, ...json },
      lines,
    });
  },
};
