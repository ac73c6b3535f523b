// From rows that have passed the stages to classes and probabilities.
import type { Backend } from '../../backend/backend.js';
import { overflowError } from '../../backend/inspect.js';
import { call, type Plan } from '../../backend/kernel.js';
import { findNonFinite } from '../../backend/kernels/inspection.js';
import { placeOfLargest } from '../../core/largest.js';
import type { Data, Matrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { highestScores } from '../../predict/labeler.js';
import { type Calibration, probabilitiesFrom } from './calibration.js';
import { type ClassMap, type Scorer, scorerOf } from './scorers.js';

/** pᵗ·π¹⁻ᵗ, scaled to sum to 1, for each row's trust t. It overwrites the probabilities p. */
function* towardsPriors(p: Matrix, priors: Float64Array, trust: Float64Array): Steps {
  yield* eachIndex(p.rows, 32 * p.cols, (i) => {
    if (trust[i] === 1) return;
    const row = p.data.subarray(i * p.cols, (i + 1) * p.cols);
    const mixed = priors.map((prior, k) => row[k] ** trust[i] * prior ** (1 - trust[i]));
    const total = trust[i] === 0 ? 1 : mixed.reduce((sum, weight) => sum + weight);
    row.set(mixed.map((weight) => weight / total));
  });
}

/** Where a method takes `trust`, that is the result of `trustIn` for the same rows. */
export class Predictor {
  readonly #calibration: Calibration;
  readonly #scorer: Scorer;
  readonly #priors: Float64Array;
  readonly #tilts: Float64Array;

  constructor(map: ClassMap, calibration: Calibration, priors: Float64Array) {
    this.#calibration = calibration;
    this.#scorer = scorerOf(map);
    this.#priors = priors;
    this.#tilts = priors.map((prior, k) => prior / map.priors[k]);
  }

  project(features: Data): Plan<Matrix> {
    return this.#scorer.project(features);
  }

  /** Each row's place in the classes. Calibration keeps their order, so only a mix with priors needs it. */
  *winners(backend: Backend, features: Data, trust?: Float64Array): Plan<Int32Array> {
    if (this.#tilts.some((tilt) => tilt !== 1) || trust?.some((share) => share > 0 && share < 1))
      return yield* highestScores(yield* this.probabilities(features, trust));
    const winners = yield* this.#scorer.winners(backend, features);
    const likeliest = placeOfLargest(this.#priors, 0, this.#priors.length);
    return trust ? winners.map((k, i) => (trust[i] === 0 ? likeliest : k)) : winners;
  }

  *probabilities(features: Data, trust?: Float64Array): Plan<Matrix> {
    const scores = yield* this.#scorer.scores(features);
    if ((yield* call(findNonFinite, { values: scores.data })) >= 0) throw overflowError('X');
    const probabilities = yield* probabilitiesFrom(scores, this.#calibration, this.#tilts);
    if (trust) yield* towardsPriors(probabilities, this.#priors, trust);
    return probabilities;
  }
}
