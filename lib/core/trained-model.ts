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

  /** @internal */
  get pedigree(): Pedigree {
    return this.#pedigree;
  }
}
