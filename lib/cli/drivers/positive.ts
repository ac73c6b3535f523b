// The flags --positive and --threshold, for a model of two classes.
import * as is from '../../core/checks.js';
import type { Label } from '../../core/labels.js';
import { listNames } from '../../core/printable.js';
import { placeOfPositive } from '../../evaluation/figures.js';
import type { Classifier } from '../../evaluation/learner.js';
import type { Flag, Values } from '../../methods/flags.js';
import { asUsage, UsageError, verbatim } from '../flags.js';

export const positiveFlag: Flag = {
  value: 'CLASS',
  help: 'of two classes, the one to be found, for sensitivity, specificity and --threshold',
  parse: verbatim,
};

export const thresholdFlag: Flag = {
  value: 'P',
  help: 'predict the class --positive where its probability is P or more',
};

const probability = is.numberWhere('a probability, from 0 to 1', (p) => p >= 0 && p <= 1);

/** The class that a flag's text names, or the text itself if there is none. */
export function classNamed(classes: readonly Label[], text: string): Label {
  const asNumber = text.trim() === '' ? NaN : Number(text);
  return classes.find((label) => label === text || label === asNumber) ?? text;
}

/** The class that --positive names, if it is given. */
export function positiveAmong(classes: readonly Label[], { positive }: Values): Label | undefined {
  if (typeof positive !== 'string') return undefined;
  return classes[asUsage(() => placeOfPositive(classes, classNamed(classes, positive)))];
}

/** The model as it decides under --threshold. Its probabilities stay. */
export function atThreshold(model: Classifier, options: Values): Classifier {
  if (options.threshold === undefined) return model;
  const threshold = asUsage(() => probability(options.threshold, 'threshold'));
  const { classes } = model;
  const predictProba = model.predictProba?.bind(model);
  if (!predictProba)
    throw new UsageError(
      '--threshold needs probabilities, and this model gives none. Train one with --task auto.',
    );
  if (classes.length !== 2)
    throw new UsageError(
      `--threshold chooses between two classes, and this model has ${classes.length}. Leave it out.`,
    );
  const positive = positiveAmong(classes, options);
  if (positive === undefined)
    throw new UsageError(`--threshold needs --positive, with one of: ${listNames(classes)}.`);
  const k = classes.indexOf(positive);
  return {
    classes,
    predictProba,
    async predict(X, call) {
      const { rows, data } = await predictProba(X, call);
      return Array.from(
        { length: rows },
        (_, i) => classes[data[2 * i + k] >= threshold ? k : 1 - k],
      );
    },
  };
}
