// The two linear maps that a classifier can have: that of RFDA, and that of the hinge.
import type { Backend } from '../../backend/backend.js';
import { call, type Plan } from '../../backend/kernel.js';
import { addToRows } from '../../backend/kernels/elementwise.js';
import type { Label } from '../../core/labels.js';
import type { Data, Matrix } from '../../core/matrix.js';
import { highestScores, Labeler } from '../../predict/labeler.js';
import { MarginMap, type Margins } from '../../predict/margin-map.js';
import { Projector } from '../../predict/projector.js';
import { deciderFor, gaussianScorer } from '../rfda/decision-rules.js';
import type { RfdaState } from '../rfda/model.js';
import type { Scoring } from '../tuned/staged-blocks.js';

export interface HingeState extends Margins {
  classes: Label[];
  /** The classes' shares of the training rows. */
  priors: Float64Array;
  /** `transform` gives (margins − centre)·rotation. */
  centre: Float64Array;
  rotation: Matrix;
}

export type ClassMap = RfdaState | HingeState;

export function isHinge(map: ClassMap): map is HingeState {
  return 'intercepts' in map;
}

/** Each takes rows that have passed the stages. `scores` gives a column for each class. */
export interface Scorer extends Scoring {
  /** What the map's `rotation` takes. */
  project(features: Data): Plan<Matrix>;
  /** The place of each row's highest score. */
  winners(backend: Backend, features: Data): Plan<Int32Array>;
}

function rfdaScorer(rfda: RfdaState): Scorer {
  const projector = new Projector(rfda.projection, rfda.mean);
  const labeler = new Labeler(projector, deciderFor(rfda, rfda.priors, null));
  const score = gaussianScorer(rfda, rfda.priors);
  return {
    outputs: rfda.classes.length,
    project: (features) => projector.project(features),
    *scores(features) {
      return yield* score(yield* projector.project(features));
    },
    winners: (backend, features) => labeler.winners(backend, features),
  };
}

function hingeScorer(hinge: HingeState): Scorer {
  const map = new MarginMap(hinge);
  return {
    outputs: hinge.classes.length,
    *project(features) {
      const margins = yield* map.project(features);
      yield* call(addToRows, { m: margins, row: hinge.centre, factor: -1 });
      return margins;
    },
    scores: (features) => map.project(features),
    *winners(_, features) {
      return yield* highestScores(yield* map.project(features));
    },
  };
}

export function scorerOf(map: ClassMap): Scorer {
  return isHinge(map) ? hingeScorer(map) : rfdaScorer(map);
}
