import { Backend, callChecks, type CallOptions, withBackend } from '../backend/backend.js';
import type { Plan } from '../backend/kernel.js';
import type { BackendName } from '../backend/settings.js';
import { readOptions } from '../core/options.js';
import { finish, type Steps } from '../core/steps.js';
import { absentRule } from './names/match.js';
import { matchedRows, type ModelFeatures, needsMatching } from './names/named-rows.js';

/** The options of a model's methods. */
export interface PredictOptions extends CallOptions {
  /**
   * For rows with names: what a feature is that they lack. `'zero'` suits counts, and `'gap'` needs a
   * model that takes gaps. By default such a model takes up to a tenth as gaps, and any other refuses.
   */
  absent?: 'gap' | 'zero' | 'refuse';
}

export const predictChecks = { ...callChecks, absent: absentRule };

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
  abstract readonly featureNames: string[] | undefined;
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

  /** @internal The share of the model's importance that these features, or fields, hold. */
  importanceShare(names: readonly string[]): number | undefined {
    const steps = this.importance();
    if (!steps) return undefined;
    const [chosen, { keys }] = [new Set(names), this.takes()];
    // A field's features are named like `plan=pro`, and its own name may have that sign too.
    const isOfField = (name: string): boolean =>
      [...name.matchAll(/=/g)].some(({ index }) => chosen.has(name.slice(0, index)));
    let [part, total] = [0, 0];
    finish(steps).forEach((importance, j) => {
      const name = this.featureNames?.[j] ?? '';
      if (chosen.has(name) || (keys && isOfField(name))) part += importance;
      total += importance;
    });
    return total > 0 ? part / total : undefined;
  }

  /** @internal Of each of `featureNames`, if the model can tell. */
  protected abstract importance(): Steps<Float64Array> | undefined;

  /** @internal By default, a matrix without gaps. */
  protected takes(): ModelFeatures {
    return { featureNames: this.featureNames };
  }

  /** @internal Runs the body of a method on the samples of `X`, matched by name. `options` are still to be checked. */
  protected async later<Result>(
    X: unknown,
    options: unknown,
    body: (backend: Backend, rows: unknown) => Promise<Result>,
    [stage, until] = ['predicting', 1],
  ): Promise<Result> {
    const { absent, ...call } = readOptions(options, predictChecks);
    return withBackend({ backend: this.#backend, ...call }, async (backend) => {
      backend.progress.enter(stage, until);
      return body(
        backend,
        needsMatching(X, absent) ? await backend.perform(this.#match(X, absent)) : X,
      );
    });
  }

  /** @internal `later`, for a blocking method. */
  protected now<Result>(
    X: unknown,
    options: unknown,
    body: (backend: Backend, rows: unknown) => Plan<Result>,
  ): Result {
    const { absent } = readOptions(options, { absent: absentRule });
    const backend = new Backend({ backend: this.#backend });
    const rows = needsMatching(X, absent) ? backend.performSync(this.#match(X, absent)) : X;
    return backend.performSync(body(backend, rows));
  }

  #match(X: unknown, absent: PredictOptions['absent']): Plan<unknown> {
    const importanceShare = (names: readonly string[]): number | undefined =>
      this.importanceShare(names);
    return matchedRows(X, { ...this.takes(), absent, importanceShare });
  }
}
