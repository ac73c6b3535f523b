import type { CallOptions } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import { invalidArgument } from '../../core/errors.js';
import { type Checked, readOptions } from '../../core/options.js';
import type { FieldKind } from '../../data/field-kinds.js';
import { type GroupIds, groupIds } from '../../data/groups.js';
import { givenKinds } from '../../data/records/schema.js';
import { checkSketchOptions, type SketchOptions } from '../../sketch/spec.js';
import { methodChecks } from '../method.js';
import { storedChecks } from './stored-checks.js';

export type Metric = 'cosine' | 'euclidean';

/** The options of `fitMultiLabel`. */
export interface MultiLabelOptions extends CallOptions {
  /** Default: `'neighbors'` for a matrix, and `'hinge'` for texts and records. */
  method?: 'neighbors' | 'hinge';
  /** For objects: what some of their fields are. Default: the values decide. */
  fields?: Readonly<Record<string, FieldKind>>;
  /** For the hinge: one id a row. Rows with the same id are held out together. */
  groups?: GroupIds;
  /**
   * A sketch of the n rows: a `Sketch`, or `{ kind, size }` with a default size of 32 rows for each
   * column of X. `false` always solves exactly. Default: one only for very large, tall, dense data.
   */
  sketch?: SketchOptions | false;
  /** The ridge λ. 0 gives the solution of least norm. Default: chosen on the training rows. */
  lambda?: number;
  /** Subtract the column means of X and Y. Default true. */
  center?: boolean;
  /** How many training rows vote. Default 10. */
  neighbors?: number;
  /** How embedded rows are compared. Default `'cosine'`. */
  metric?: Metric;
  /** The share of votes, or the probability, that wins a label, above 0 and up to 1. Default: chosen on the training rows. */
  threshold?: number;
  /** One for each column of X. They are kept in the model. */
  featureNames?: readonly string[];
  /** One for each column of Y; or for lists of names, all of them in the order to use. They are kept in the model. */
  labelNames?: readonly string[];
  /** Chooses the sketch and the rows that are held out. Default 0. */
  seed?: number;
}

export const multiLabelChecks = {
  ...methodChecks,
  method: is.oneOf('neighbors', 'hinge'),
  fields: givenKinds,
  groups: groupIds,
  sketch: (value: unknown, name: string) =>
    value === false ? value : checkSketchOptions(value, name),
  ...storedChecks,
  center: is.trueOrFalse,
  labelNames: is.listOf(is.text),
};

type Given = Checked<typeof multiLabelChecks>;
export type MultiLabelSettings = Given &
  Required<Pick<Given, 'center' | 'neighbors' | 'metric' | 'seed'>>;

const optionsOfVote = ['sketch', 'center', 'neighbors', 'metric'] as const;

/** To name an option of the vote is to ask for it. */
export function readMultiLabelOptions(options: unknown): MultiLabelSettings {
  const given = readOptions(options, multiLabelChecks);
  const ofVote = optionsOfVote.find((name) => given[name] !== undefined);
  if (ofVote && given.method === 'hinge')
    throw invalidArgument(
      `${ofVote} is for method: 'neighbors', and means nothing to 'hinge'. Leave it out.`,
    );
  const implied = ofVote && { method: 'neighbors' as const };
  return { center: true, neighbors: 10, metric: 'cosine', seed: 0, ...implied, ...given };
}
