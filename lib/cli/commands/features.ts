import * as is from '../../core/checks.js';
import { FisherSketchError } from '../../core/errors.js';
import { placeOfLargest } from '../../core/largest.js';
import { denseRow } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { finish } from '../../core/steps.js';
import type { FeatureWeights } from '../../methods/feature-weights.js';
import { importanceOf, rankFeatures } from '../../scores/importance.js';
import { weightsOf } from '../../tasks/registry.js';
import type { Command } from '../command.js';
import { openModel } from '../drivers/index.js';
import { classNamed } from '../drivers/positive.js';
import { asUsage, UsageError, verbatim } from '../flags.js';
import { type Cell, rowsOutFlag, writeRows } from '../rows.js';
import type { Representation } from '../../features/columns.js';

const meanings: Partial<Record<Representation, string>> = {
  logs: "This model reads logarithms, so a sign is that of a high value relative to its row's others.",
  slopes:
    'This model reads slopes, so a sign is that of a high slope or curvature, and not of a high value.',
  shapes:
    'This model reads shapes, so a position counts by the patterns around it, and has no sign.',
};

function placeOfClass({ classes }: FeatureWeights, name: unknown): number | undefined {
  if (typeof name !== 'string') return undefined;
  if (classes.length === 0) throw new UsageError('This model has no classes. Leave out --class.');
  const place = classes.indexOf(classNamed(classes, name));
  if (place >= 0) return place;
  throw new UsageError(`--class must be one of the model's classes: ${listNames(classes)}.`);
}

export const features: Command = {
  name: 'features',
  summary: 'rank the features that a model relies on, with their signs, as CSV',
  arguments: { '<model>': 'a file that train wrote' },
  flags: {
    'Output:': {
      out: rowsOutFlag,
      count: { value: 'N', help: 'keep only the most important (default: all that count at all)' },
      class: {
        value: 'LABEL',
        help: 'rank those whose high values speak for this class',
        parse: verbatim,
      },
    },
  },
  examples: ['features tumours.model --count 50 --out genes.csv'],

  async run([path = ''], values, session) {
    const count =
      values.count === undefined
        ? Infinity
        : asUsage(() => is.positiveInteger(values.count, 'count'));
    const { model } = await openModel(path, session);
    const found = model.kind === 'selection' ? undefined : weightsOf(model);
    if (!found)
      throw new UsageError(
        `A model of the kind ${model.kind} ranks no features. Use info to describe it.`,
      );
    const { weights, relevance, classes, featureNames } = found;
    if (relevance && relevance.length !== weights.rows)
      throw new FisherSketchError(
        'BAD_MODEL',
        `${path} is damaged: its record of the features has the wrong length.`,
      );
    if (!relevance)
      session.note(
        "Warning: this model does not hold its features' spreads, so they are ranked by their weights alone, which depend on their units. A model from the command train holds them.",
      );
    const { kernel, representation = 'columns' } = 'choice' in model ? model.choice : {};
    if (kernel === 'rbf')
      session.note(
        'An RBF model has no weight for a feature. This is the ranking of the best linear model of its search.',
      );
    const meaning = meanings[representation];
    if (meaning) session.note(meaning);
    const forClass = placeOfClass(found, values.class);
    const ranked = rankFeatures(
      finish(importanceOf(weights, relevance, forClass)),
      count,
      featureNames,
    );
    const hasSigns = representation !== 'shapes';
    // Shapes that tell one of two classes apart do the same for the other.
    const hasClass = hasSigns || classes.length > 2 || forClass !== undefined;
    const row = (place: number): Cell[] => {
      const { index, name = `feature ${index + 1}`, importance } = ranked[place];
      const own = denseRow(weights, index);
      const favoured = hasClass ? classes[forClass ?? placeOfLargest(own, 0, own.length)] : null;
      const signs = Array.from(own, (weight) => (hasSigns ? Math.sign(weight) : null));
      return [
        place + 1,
        name,
        index + 1,
        importance,
        ...(classes.length > 0 ? [favoured] : []),
        ...signs,
      ];
    };
    const ofScores =
      classes.length > 0 ? ['class', ...classes.map((label) => `sign(${label})`)] : ['sign'];
    const columns = ['rank', 'name', 'feature', 'importance', ...ofScores];
    await writeRows({ columns, count: ranked.length, row }, undefined, values, session);
  },
};
