// From rows that have passed the stages to a score for each label: by a vote, or by the hinge.
import type { Plan } from '../../backend/kernel.js';
import { type Data, type Matrix, type SparseMatrix } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { evidenceRulesOf, type KnownShares, trustIn } from '../../features/evidence.js';
import type { ColumnOrigin } from '../../features/columns.js';
import { MarginMap, type Margins } from '../../predict/margin-map.js';
import { Projector } from '../../predict/projector.js';
import { importanceOf } from '../../scores/importance.js';
import { bent, type Sigmoids, toProbabilities } from './sigmoids.js';
import { vote, type Voters } from './votes.js';

export interface VoteMap {
  embedding: Matrix;
  mean: Float64Array | undefined;
  voters: Voters;
}

export interface HingeMap extends Margins, Sigmoids {
  /** Of the training rows that had each tag. A row with nothing to go on gets these. */
  shares: Float64Array;
  /** Times the weights, it gives each column's importance. */
  relevance: Float64Array;
  leastKnown: KnownShares | undefined;
}

export type LabelMap = VoteMap | HingeMap;

export function isVote(map: LabelMap): map is VoteMap {
  return 'voters' in map;
}

/** A row for each column, and a column for each label. */
export function weightsIn(map: LabelMap): Matrix | SparseMatrix {
  return isVote(map) ? map.embedding : map.weights;
}

/** The scores are valid only during the visit. */
export type ScoreVisitor = (row: number, scores: Float64Array) => void;

/** `given` are the rows before the stages, as in `BlockUse`. */
export type LabelScorer = (
  features: Data,
  given: Data | undefined,
  visit: ScoreVisitor,
) => Plan<void>;

function hingeScorer(map: HingeMap, origin: ColumnOrigin): LabelScorer {
  const margins = new MarginMap(map);
  const { shares, weights, relevance } = map;
  const rules = evidenceRulesOf(origin, map, () => importanceOf(weights, relevance));
  return function* (features, given, visit) {
    const trust = yield* trustIn(given, rules);
    const { rows, cols, data } = yield* toProbabilities(
      yield* bent(yield* margins.project(features)),
      map,
    );
    yield* eachIndex(rows, 64 + 4 * cols, (i) => {
      const [row, own] = [data.subarray(i * cols, (i + 1) * cols), trust?.[i] ?? 1];
      visit(i, own === 1 ? row : row.map((p, k) => own * p + (1 - own) * shares[k]));
    });
  };
}

export function labelScorerOf(map: LabelMap, origin: ColumnOrigin): LabelScorer {
  if (!isVote(map)) return hingeScorer(map, origin);
  const projector = new Projector(map.embedding, map.mean);
  return function* (features, _, visit) {
    yield* vote(map.voters, yield* projector.project(features), visit);
  };
}
