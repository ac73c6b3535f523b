// From raw rows to probabilities, a block of rows at a time.
import type { Backend } from '../../backend/backend.js';
import { blameInfinity, overflowError } from '../../backend/inspect.js';
import { findNonFinite } from '../../backend/kernels/inspection.js';
import { call, type Plan } from '../../backend/kernel.js';
import { requireWidth } from '../../core/input.js';
import {
  countingUp,
  type Data,
  isSparse,
  type Matrix,
  Reusable,
  rowRange,
} from '../../core/matrix.js';
import { viewDense, viewSparse } from '../../features/view.js';
import { withBlocks } from '../../operator/blocks.js';
import type { ExternalMatrix } from '../../operator/external.js';
import type { Paneled } from '../../operator/panels.js';
import { highestScores, Labeler } from '../../predict/labeler.js';
import { Projector } from '../../predict/projector.js';
import { deciderFor, gaussianScorer } from '../rfda/decision-rules.js';
import { probabilitiesFrom } from './calibration.js';
import { RbfMap } from './rbf.js';
import type { Trained } from './train.js';

/** Takes a block of rows as the linear model sees them, and the number of its first row. */
export type BlockUse = (features: Data, first: number) => Plan<void>;

// The most numbers in a block at any stage: few enough for a large cache.
const blockEntries = 2 ** 21;

export class Predictor {
  readonly #model: Pick<Trained, 'view' | 'rfda' | 'calibration'>;
  readonly #rbf: RbfMap | undefined;
  readonly #projector: Projector;
  readonly #labeler: Labeler;
  readonly #score: (projected: Matrix) => Plan<Matrix>;
  readonly #tilts: Float64Array;

  constructor(model: Pick<Trained, 'view' | 'rbf' | 'rfda' | 'calibration'>, priors: Float64Array) {
    const { rfda, rbf } = model;
    this.#model = model;
    this.#rbf = rbf && new RbfMap(rbf);
    this.#projector = new Projector(rfda.projection, rfda.mean);
    this.#labeler = new Labeler(this.#projector, deciderFor(rfda, rfda.priors, null));
    this.#score = gaussianScorer(rfda, rfda.priors);
    this.#tilts = priors.map((prior, k) => prior / rfda.priors[k]);
  }

  *eachBlock(x: Data, use: BlockUse): Plan<void> {
    const { view, rfda } = this.#model;
    requireWidth(x, view.weights.length, 'X');
    const widest = Math.max(
      isSparse(x) ? 0 : x.cols,
      this.#rbf ? rfda.mean.length : 0,
      rfda.classes.length,
    );
    const step = Math.ceil(blockEntries / widest);
    const memory = new Reusable();
    for (let first = 0; first < x.rows; first += step) {
      const viewed = yield* this.#view(x, first, Math.min(x.rows, first + step), memory);
      if (!viewed) return yield* blameInfinity(x, 'X');
      yield* use(this.#rbf ? yield* this.#rbf.apply(viewed) : viewed, first);
    }
  }

  async eachBlockOnDisk(
    backend: Backend,
    x: ExternalMatrix & Paneled,
    use: BlockUse,
  ): Promise<void> {
    await withBlocks(backend, x, (eachBlock) =>
      eachBlock({ rows: countingUp(x.rows), left: 0, cols: x.cols }, (block) =>
        backend.perform(
          this.eachBlock(block.x, (features, first) => use(features, block.first + first)),
        ),
      ),
    );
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
    return yield* probabilitiesFrom(scores, this.#model.calibration, this.#tilts);
  }

  /** Undefined if a value is not finite. */
  *#view(x: Data, begin: number, end: number, memory: Reusable): Plan<Data | undefined> {
    const { view } = this.#model;
    if (isSparse(x)) {
      const out = yield* viewSparse(
        x,
        view,
        countingUp(end - begin).map((i) => begin + i),
      );
      return (yield* call(findNonFinite, { values: out.data })) < 0 ? out : undefined;
    }
    const out = memory.shaped(end - begin, x.cols);
    return (yield* viewDense(rowRange(x, begin, end), view, out)) ? out : undefined;
  }
}
