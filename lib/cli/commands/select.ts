import { saveModel } from '../../files/model-file.js';
import { readSelectionOptions, type SelectionOptions } from '../../selection/options.js';
import { selectFeatures } from '../../selection/select.js';
import { selectionMethods } from '../../selection/selection.js';
import type { Command } from '../command.js';
import { labelsOf, loadData, readingHelp } from '../data.js';
import { asUsage, fileFlag, type Flags, optionsFor, UsageError, type Values } from '../flags.js';
import { selectionUse } from '../tasks/selection.js';
import { svmFlags, withCost } from '../tasks/svm.js';

const flags: Flags = {
  count: { value: 'R', help: 'how many features to choose', required: true },
  method: { value: 'NAME', help: `${selectionMethods.join(', ')} (default: bss)` },
  rank: { value: 'N', help: "the rank of approximate-bss's sketch (default: half the count)" },
  unsupervised: { help: 'select on all rows, and use no labels' },
};

function settingsOf({ unsupervised, ...options }: Values): SelectionOptions {
  const settings = readSelectionOptions(withCost(options));
  if (unsupervised && ['rfe', 'lpsvm'].includes(settings.method))
    throw new UsageError(`The method ${settings.method} needs labels. Leave out --unsupervised.`);
  return settings;
}

export const select: Command = {
  name: 'select',
  summary: "choose features that keep a linear SVM's margin",
  arguments: { '<data>': 'a file or folder, with or without labels' },
  flags: {
    'Output:': { out: fileFlag('also save the selection as a model file, for transform') },
    'Selection:': flags,
    'Its SVM:': svmFlags,
    ...readingHelp,
  },
  examples: [
    'select tumours.csv --label diagnosis --count 300',
    'select news.svm --count 500 --method approximate-bss --out news.selection --json',
  ],

  async run([path = ''], values, session) {
    const settings = asUsage(() => settingsOf(optionsFor({ ...flags, ...svmFlags }, values)));
    const { unsupervised } = values;
    const data = await loadData(path, values, session, {
      labelUse: unsupervised ? 'optional' : 'required',
    });
    const { X, featureNames } = data;
    const y = unsupervised || !(data.y ?? data.Y) ? null : labelsOf(data);
    if (!y && !unsupervised)
      session.note('No labels were found, so the selection is unsupervised.');
    const model = await selectFeatures(X, y, { ...settings, featureNames, ...session.call });
    if (typeof values.out === 'string') {
      model.pedigree.layout = data.layout;
      await saveModel(model, values.out, session.call);
      session.note(`Wrote the selection to ${values.out}.`);
    }
    const { json, lines } = selectionUse.describe(model);
    await session.print({
      json: { kind: model.kind, out: values.out, rows: X.rows, ...json },
      lines,
    });
  },
};
