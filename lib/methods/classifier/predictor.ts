// From rows that have passed the stages to classes and probabilities.
import type { Backend } from '../../backend/backend.js';
import { overflowError } from '../../backend/inspect.js';
import { call, type Plan } from '../../backend/kernel.js';
import { findNonFinite } from '../../backend/kernels/inspection.js';
import type { Data, Matrix } from '../../core/matrix.js';
import { highestScores, Labeler } from '../../predict/labeler.js';
import { Projector } from '../../predict/projector.js';
import { deciderFor, gaussianScorer } from '../rfda/decision-rules.js';
import type { RfdaState } from '../rfda/model.js';
import { type Calibration, probabilitiesFrom } from './calibration.js';

export class Predictor {
  readonly #calibration: Calibration;
  readonly #projector: Projector;
  readonly #labeler: Labeler;
  readonly #score: (projected: Matrix) => Plan<Matrix>;
  readonly #tilts: Float64Array;

  constructor(rfda: RfdaState, calibration: Calibration, priors: Float64Array) {
    this.#calibration = calibration;
    this.#projector = new Projector(rfda.projection, rfda.mean);
    this.#labeler = new Labeler(this.#projector, deciderFor(rfda, rfda.priors, null));
    this.#score = gaussianScorer(rfda, rfda.priors);
    this.#tilts = priors.map((prior, k) => prior / rfda.priors[k]);
  }

  project(features: Data): Plan<Matrix> {
    return this.#projector.project(features);
  }

  /** Each row's place in the classes. Calibration keeps their order, so only other priors need it. */
  *winners(backend: Backend, features: Data): Plan<Int32Array> {
    if (this.#tilts.every((tilt) => tilt === 1))
      return yield* this.#labeler.winners(backend, features);
    return yield* highestScores(yield* this.probabilities(features));
  }

  *probabilities(features: Data): Plan<Matrix> {
    const scores = yield* this.#score(yield* this.project(features));
    if ((yield* call(findNonFinite, { values: scores.data })) >= 0) throw overflowError('X');
    return yield* probabilitiesFrom(scores, this.#calibration, this.#tilts);
  }
}
