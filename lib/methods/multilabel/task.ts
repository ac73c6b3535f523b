import { brief, listNames } from '../../core/printable.js';
import { finish } from '../../core/steps.js';
import type { LabelSets } from '../../data/label-sets.js';
import { featuresIn } from '../../features/columns.js';
import { weightsOfFeatures } from '../../features/named-weights.js';
import { type Flags, seedFlag, sketchFlags } from '../flags.js';
import { type Description, describeSamples, type Task } from '../task.js';
import { multiLabelMethod, type TaggedRows } from './fit.js';
import { labelNamesOf, MultiLabelModel } from './model.js';
import type { MultiLabelSettings } from './options.js';
import { isVote, weightsIn } from './scorers.js';

const flags: Flags = {
  method: {
    value: 'NAME',
    help: 'neighbors (default for numbers) or hinge (for texts and records)',
  },
  lambda: { value: 'X', help: 'the ridge, 0 or more (default: from the data)' },
  center: { help: 'subtract the means (default)', negated: 'keep the means' },
  neighbors: { value: 'N', help: 'the rows that vote (default: 10)' },
  metric: { value: 'NAME', help: 'cosine (default) or euclidean' },
  threshold: {
    value: 'X',
    help: 'the share of votes, or the probability, that wins a label (default: from the data)',
  },
  ...sketchFlags,
  sketch: { ...sketchFlags.sketch, negated: 'always solve exactly' },
  seed: seedFlag,
};

export function namesOf(model: MultiLabelModel): string[] {
  return labelNamesOf(MultiLabelModel.stateOf(model));
}

function factsOfMethod({
  method,
  threshold,
  neighbors,
  metric,
  report,
}: MultiLabelModel): Description['facts'] {
  const { sketch, backend } = report;
  if (method === 'hinge')
    return [['Method', `hinge, threshold ${brief(threshold)}, ${backend} backend`]];
  return [
    ['Vote', `${neighbors} ${metric} neighbours, threshold ${brief(threshold)}`],
    [
      'Solver',
      `${sketch ? `${sketch.kind} sketch of ${sketch.size} rows` : 'exact'}, ${backend} backend`,
    ],
  ];
}

export const multiLabelTask: Task<MultiLabelModel, MultiLabelSettings, TaggedRows, LabelSets> = {
  ...multiLabelMethod,
  flags,
  usesGroups: ({ method }) => method !== 'neighbors',

  weights(model) {
    const { stages, map } = MultiLabelModel.stateOf(model);
    const [weights, classes] = [weightsIn(map), namesOf(model)];
    if (stages.length === 0) return { weights: model.embedding, classes };
    const relevance = isVote(map) ? new Float64Array(weights.rows).fill(1) : map.relevance;
    return { ...finish(weightsOfFeatures(featuresIn(stages), weights, relevance)), classes };
  },

  describe(model) {
    const { method, lambda, threshold, neighbors, metric, report } = model;
    const { stages, map } = MultiLabelModel.stateOf(model);
    const labels = namesOf(model);
    const own = method === 'hinge' ? { method } : { neighbors, metric };
    return {
      features: model.featureNames?.length ?? weightsIn(map).rows,
      ...describeSamples(stages),
      json: { labels, lambda, threshold, ...own, report },
      facts: [
        ['Labels', `${labels.length}: ${listNames(labels)}`],
        ['Lambda', brief(lambda)],
        ...factsOfMethod(model),
      ],
      notes: report.notes,
    };
  },
};
