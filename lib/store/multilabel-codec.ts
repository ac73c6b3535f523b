import * as is from '../core/checks.js';
import { MultiLabelModel, type MultiLabelReport } from '../methods/multilabel/model.js';
import { multiLabelChecks } from '../methods/multilabel/options.js';
import type { Voters } from '../methods/multilabel/votes.js';
import { type Codec, sparseTensors, type StoredModel } from './codec.js';
import { sketchOrNull, storedReport } from './stored-report.js';

const reportChecks = {
  sketch: sketchOrNull,
  tuning: is.orNull(is.text),
  objective: is.nonNegativeNumber,
  sketchedObjective: is.nonNegativeNumber,
};

function readVoters(stored: StoredModel, labelCount: number): Voters {
  const points = stored.matrix('voters.points', undefined, labelCount);
  const labels = stored.sparse('voters.labels', points.rows, labelCount);
  const { indptr, indices, data } = labels;
  stored.require(points.rows > 0, 'it has no voters');
  let sets = data.every((value) => value === 1);
  for (let i = 0; i < points.rows; i++)
    for (let at = indptr[i] + 1; at < indptr[i + 1]; at++) sets &&= indices[at - 1] < indices[at];
  stored.require(sets, 'voters.labels are not sets of labels');
  return {
    points,
    labels,
    metric: stored.field('metric', multiLabelChecks.metric),
    neighbors: stored.field('neighbors', multiLabelChecks.neighbors),
  };
}

export const multiLabelCodec: Codec<MultiLabelModel> = {
  kind: 'multilabel',

  encode(model) {
    const { embedding, mean, voters, ...fields } = MultiLabelModel.stateOf(model);
    const { points, labels, metric, neighbors } = voters;
    return {
      fields: { ...fields, metric, neighbors },
      tensors: {
        embedding,
        mean,
        'voters.points': points,
        ...sparseTensors('voters.labels', labels),
      },
    };
  },

  decode(stored) {
    const embedding = stored.matrix('embedding');
    const { rows: features, cols: labels } = embedding;
    stored.require(features > 0 && labels > 0, 'it has no features or no labels');
    return new MultiLabelModel({
      embedding,
      mean: stored.has('mean') ? stored.vector('mean', features) : undefined,
      lambda: stored.field('lambda', multiLabelChecks.lambda),
      threshold: stored.field('threshold', multiLabelChecks.threshold),
      voters: readVoters(stored, labels),
      featureNames: stored.names('featureNames', features),
      labelNames: stored.names('labelNames', labels),
      report: storedReport(stored, reportChecks) as MultiLabelReport,
    });
  },
};
