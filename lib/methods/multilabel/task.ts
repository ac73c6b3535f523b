import type { Data } from '../../core/matrix.js';
import { brief, listNames } from '../../core/printable.js';
import type { LabelSets } from '../../data/label-sets.js';
import { type Flags, seedFlag, sketchFlags } from '../flags.js';
import type { Task } from '../task.js';
import { multiLabelMethod } from './fit.js';
import type { MultiLabelModel } from './model.js';
import type { MultiLabelSettings } from './options.js';

const flags: Flags = {
  lambda: { value: 'X', help: 'the ridge, 0 or more (default: from the data)' },
  center: { help: 'subtract the means (default)', negated: 'keep the means' },
  neighbors: { value: 'N', help: 'the rows that vote (default: 10)' },
  metric: { value: 'NAME', help: 'cosine (default) or euclidean' },
  threshold: {
    value: 'X',
    help: 'the share of votes that wins a label (default: from the data)',
  },
  ...sketchFlags,
  sketch: { ...sketchFlags.sketch, negated: 'always solve exactly' },
  seed: seedFlag,
};

export function namesOf({ labelNames, embedding }: MultiLabelModel): string[] {
  return labelNames ?? Array.from({ length: embedding.cols }, (_, label) => String(label));
}

export const multiLabelTask: Task<MultiLabelModel, MultiLabelSettings, Data, LabelSets> = {
  ...multiLabelMethod,
  flags,
  weights: (model) => ({ weights: model.embedding, classes: namesOf(model) }),

  describe(model) {
    const { embedding, lambda, threshold, neighbors, metric, report } = model;
    const { sketch, backend } = report;
    const labels = namesOf(model);
    return {
      features: embedding.rows,
      json: { labels, lambda, threshold, neighbors, metric, report },
      facts: [
        ['Labels', `${labels.length}: ${listNames(labels)}`],
        ['Lambda', brief(lambda)],
        ['Vote', `${neighbors} ${metric} neighbours, threshold ${brief(threshold)}`],
        [
          'Solver',
          `${sketch ? `${sketch.kind} sketch of ${sketch.size} rows` : 'exact'}, ${backend} backend`,
        ],
      ],
    };
  },
};
