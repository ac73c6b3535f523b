import { Backend, callChecks, withBackend } from '../backend/backend.js';
import type { Plan } from '../backend/kernel.js';
import type { BackendName } from '../backend/settings.js';
import { readOptions } from '../core/options.js';

/** Where a model came from. It is saved and loaded with the model, and changes no prediction. */
export interface Pedigree {
  /** How the training file was read. It is kept whole, with whatever a later release put in it. */
  layout?: object;
  /** A digest of the batch job that made the model, by which a second run knows to skip it. */
  origin?: string;
  /** For each feature, a factor from the training rows that turns its weights into its importance. */
  relevance?: Float64Array;
}

/** What every kind of model has. */
export abstract class TrainedModel {
  readonly #pedigree: Pedigree = {};
  readonly #backend: BackendName | undefined;

  /** @internal `backend` is the one that the model's methods use unless they are told another. */
  constructor(backend: BackendName | undefined) {
    this.#backend = backend;
  }

  /** @internal */
  get pedigree(): Pedigree {
    return this.#pedigree;
  }

  /** @internal Runs the body of a method, whose `options` are still to be checked. */
  protected async later<Result>(
    options: unknown,
    body: (backend: Backend) => Promise<Result>,
    [stage, until] = ['predicting', 1],
  ): Promise<Result> {
    return withBackend(
      { backend: this.#backend, ...readOptions(options, callChecks) },
      (backend) => {
        backend.progress.enter(stage, until);
        return body(backend);
      },
    );
  }

  /** @internal Runs the body of a blocking method. */
  protected now<Result>(body: (backend: Backend) => Plan<Result>): Result {
    const backend = new Backend({ backend: this.#backend });
    return backend.performSync(body(backend));
  }
}
