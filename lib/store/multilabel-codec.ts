import * as is from '../core/checks.js';
import { MultiLabelModel, type MultiLabelReport } from '../methods/multilabel/model.js';
import { storedChecks } from '../methods/multilabel/stored-checks.js';
import { type HingeMap, isVote, type VoteMap, weightsIn } from '../methods/multilabel/scorers.js';
import type { Voters } from '../methods/multilabel/votes.js';
import {
  type Codec,
  joined,
  type ModelParts,
  nested,
  sparseTensors,
  type StoredModel,
} from './codec.js';
import { decodeMargins, encodeMargins } from './margins-codec.js';
import { decodeStages, encodeStages, storedLeastKnown } from './stages-codec.js';
import { sketchOrNull, storedReport } from './stored-report.js';

const reportChecks = {
  sketch: sketchOrNull,
  tuning: is.orNull(is.text),
  objective: is.nonNegativeNumber,
  sketchedObjective: is.nonNegativeNumber,
  notes: (notes: unknown, name: string) => is.listOf(is.text)(notes ?? [], name),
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
    metric: stored.field('metric', storedChecks.metric),
    neighbors: stored.field('neighbors', storedChecks.neighbors),
  };
}

function encodeVote({ embedding, mean, voters }: VoteMap): ModelParts {
  const { points, labels, metric, neighbors } = voters;
  return {
    fields: { metric, neighbors },
    tensors: {
      embedding,
      mean,
      'voters.points': points,
      ...sparseTensors('voters.labels', labels),
    },
  };
}

function decodeVote(stored: StoredModel): VoteMap {
  const embedding = stored.matrix('embedding');
  stored.require(embedding.rows > 0 && embedding.cols > 0, 'it has no features or no labels');
  const mean = stored.has('mean') ? stored.vector('mean', embedding.rows) : undefined;
  return { embedding, mean, voters: readVoters(stored, embedding.cols) };
}

function encodeHinge({
  slopes,
  offsets,
  shares,
  relevance,
  leastKnown,
  ...margins
}: HingeMap): ModelParts {
  const own = { fields: { leastKnown }, tensors: { slopes, offsets, shares, relevance } };
  return nested('hinge', joined(encodeMargins(margins), own));
}

function decodeHinge(stored: StoredModel): HingeMap {
  const margins = decodeMargins(stored);
  const { rows, cols } = margins.weights;
  const shares = stored.vector('shares', cols);
  stored.require(
    cols > 0 && shares.every((share) => share >= 0 && share <= 1),
    'its shares are not from 0 to 1',
  );
  return {
    ...margins,
    slopes: stored.positive('slopes', cols),
    offsets: stored.vector('offsets', cols),
    shares,
    relevance: stored.vector('relevance', rows),
    leastKnown: storedLeastKnown(stored),
  };
}

export const multiLabelCodec: Codec<MultiLabelModel> = {
  kind: 'multilabel',
  latestVersion: 2,

  encode(model) {
    const { stages, map, ...fields } = MultiLabelModel.stateOf(model);
    const parts = joined({ fields, tensors: {} }, isVote(map) ? encodeVote(map) : encodeHinge(map));
    if (stages.length === 0) return parts;
    const { version, ...ofStages } = encodeStages(stages, weightsIn(map).rows, {
      mayBeVersion1: false,
    });
    return { ...joined(parts, ofStages), version };
  },

  decode(stored) {
    const map = stored.has('hinge') ? decodeHinge(stored.part('hinge')) : decodeVote(stored);
    const { rows: cols, cols: labels } = weightsIn(map);
    const hasStages = !isVote(map) || stored.has('stages');
    return new MultiLabelModel({
      stages: hasStages ? decodeStages(stored, { cols, mapCols: cols, isRbf: false }) : [],
      map,
      lambda: stored.field('lambda', storedChecks.lambda),
      threshold: stored.field('threshold', storedChecks.threshold),
      featureNames: stored.names('featureNames', cols),
      labelNames: stored.names('labelNames', labels),
      report: storedReport(stored, reportChecks) as MultiLabelReport,
    });
  },
};
