import type { CallOptions } from '../../backend/backend.js';
import { unlessAborted } from '../../core/abort.js';
import { argumentError, invalidArgument } from '../../core/errors.js';
import type { Label, LabelList, Labels } from '../../core/labels.js';
import type { MatrixLike } from '../../core/matrix.js';
import { TrainedModel } from '../../predict/trained-model.js';
import type { RfdaModel } from '../rfda/model.js';
import type { RfdaOptions } from '../rfda/options.js';
import type * as Calls from './calls.js';
import type { RunningSums } from './state.js';

// Under a module loader such as tsx, even a repeated import takes a third of a millisecond.
let loaded: typeof Calls | undefined;
const loadCalls = async (): Promise<typeof Calls> => (loaded ??= await import('./calls.js'));

/** The options of `Accumulator.add` and `remove`. */
export interface AccumulatorRowOptions extends CallOptions {
  /** How much each row counts, as in `fitRfda`. A row is removed with the weight that it was added with. */
  weights?: ArrayLike<number>;
  /** One for each column. The first that are given are kept, and any later must be the same. */
  featureNames?: readonly string[];
}

/** The options of `Accumulator.fit`: those of `fitRfda` that need no rows. */
export interface AccumulatorFitOptions
  extends
    CallOptions,
    Pick<RfdaOptions, 'shrinkage' | 'standardize' | 'priors' | 'tolerance' | 'featureNames'> {
  /** The ridge λ. The default is that of `fitRfda`. */
  lambda?: number;
}

/**
 * The statistics of rows that come and go, from which RFDA is fitted without the rows. Calls take
 * effect in the order in which they were made, and one that fails or is aborted changes nothing.
 */
export class Accumulator<L extends Label = Label> extends TrainedModel {
  readonly kind = 'accumulator';
  #state: RunningSums | undefined;
  #lastCall: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(state?: RunningSums) {
    super(undefined);
    this.#state = state;
  }

  /** @internal Its matrices are reused after the next change. */
  static stateOf(accumulator: Accumulator): RunningSums | undefined {
    return accumulator.#state;
  }

  /** @internal Runs `work` after the earlier calls on all of these, and before the later ones. */
  static inTurn<Result>(
    all: Accumulator[],
    options: CallOptions | undefined,
    work: () => Promise<Result>,
  ): Promise<Result> {
    const earlier = Promise.all(all.map((each) => each.#lastCall));
    // `work` checks the options.
    const signal = options?.signal instanceof AbortSignal ? options.signal : undefined;
    const result = unlessAborted(signal, () => earlier).then(work);
    const ended = Promise.allSettled([earlier, result]).then(() => undefined);
    for (const each of all) each.#lastCall = ended;
    // Were `result` itself returned, a failure that nobody awaits would pass for handled.
    return result.then();
  }

  /** How many rows are present. Those of weight 0 are not. */
  get count(): number {
    return this.#state?.counts.reduce((sum, count) => sum + count) ?? 0;
  }

  /** The labels of those rows, sorted. */
  get classes(): LabelList<L> {
    return [...(this.#state?.classes ?? [])] as LabelList<L>;
  }

  get featureNames(): string[] | undefined {
    return this.#state?.featureNames?.slice();
  }

  /**
   * Takes in rows, dense, sparse or from `openMatrix`. A new class may appear at any time.
   *
   * @throws `INVALID_ARGUMENT`, `SHAPE_MISMATCH` or `NOT_FINITE` for bad rows; `TOO_LARGE` beyond 8,192 columns.
   */
  add(X: MatrixLike, y: Labels | undefined, options?: AccumulatorRowOptions): Promise<void> {
    return this.#change(this, options, (calls) => calls.add(this.#state, [X, y, options]));
  }

  /**
   * Takes out rows that were added. A class goes with its last row.
   *
   * @throws What `add` throws, and `INVALID_ARGUMENT` if the statistics show that a row was never added.
   */
  remove(X: MatrixLike, y: Labels | undefined, options?: AccumulatorRowOptions): Promise<void> {
    return this.#change(this, options, (calls) => calls.remove(this.#state, [X, y, options]));
  }

  /** Takes in the rows of another accumulator, which stays as it is. */
  async merge(other: Accumulator, options?: CallOptions): Promise<void> {
    if (!(other instanceof Accumulator)) throw argumentError('other', 'an accumulator', other);
    return this.#change(other, options, (calls) => calls.merge(this.#state, other.#state, options));
  }

  /**
   * The model that `fitRfda` gives on the rows that are present.
   *
   * @throws `INVALID_ARGUMENT` with fewer than two classes; `NOT_CONVERGED` if removals, or a tiny λ,
   * leave too few digits for the tolerance.
   */
  fit(options?: AccumulatorFitOptions): Promise<RfdaModel<L>> {
    return Accumulator.inTurn([this], options, async () => {
      const calls = await loadCalls();
      return calls.fit(this.#state, options) as Promise<RfdaModel<L>>;
    });
  }

  /** Always fails, and says to `fit` first. Programs that load a model of any kind may call it. */
  predict(...given: unknown[]): Promise<never>;
  predict(): Promise<never> {
    return Promise.reject(
      invalidArgument('An accumulator cannot predict. Its fit() gives a model.'),
    );
  }

  /** @internal */
  protected importance(): undefined {
    return undefined;
  }

  #change(
    other: Accumulator,
    options: CallOptions | undefined,
    next: (calls: typeof Calls) => Promise<RunningSums | undefined>,
  ): Promise<void> {
    return Accumulator.inTurn([this, other], options, async () => {
      const calls = await loadCalls();
      const old = this.#state;
      this.#state = await next(calls);
      calls.discard(old, this.#state);
    });
  }
}

/**
 * Starts the statistics of tall data whose rows come and go. `L` tells TypeScript the labels' type.
 *
 * @example
 * const rows = createAccumulator();
 * await rows.add([[0, 1], [1, 1], [4, 0], [5, 1], [9, 9]], ['a', 'a', 'b', 'b', 'c']);
 * await rows.remove([[9, 9]], ['c']);
 * const model = await rows.fit();
 */
export function createAccumulator<L extends Label = Label>(): Accumulator<L>;
export function createAccumulator(options?: unknown): Accumulator {
  if (options === undefined) return new Accumulator();
  throw argumentError('The argument', 'left out', options, 'Give options to add or to fit.');
}
