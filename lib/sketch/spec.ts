import * as is from '../core/checks.js';
import { argumentError, describe, shapeMismatch } from '../core/errors.js';
import { allocate } from '../core/matrix.js';
import { isList, isRecord, readOptions } from '../core/options.js';

export const sketchKinds = [
  'countsketch',
  'sparse-sign',
  'srht',
  'gaussian',
  'rademacher',
  'uniform',
  'sampling',
  'fourier',
  'circulant',
  'toeplitz',
  'student-t',
  'laplace',
] as const;

/** The kinds that need no data. */
export type ObliviousKind = (typeof sketchKinds)[number];

/** The last two sample by the data's scores, so only functions that have the data take them. */
export type SketchKind = ObliviousKind | 'leverage' | 'ridge-leverage';

/** Asks for a sketch of the data. A `Sketch` is one of these too. */
export interface SketchOptions {
  /** Default `'countsketch'`; or `'sampling'`, if `probabilities` is given. */
  kind?: SketchKind;
  /** The number of columns after sketching. Each function has its own default. */
  size?: number;
  /** The number of columns before sketching. If it is given, the data must have that many. */
  dimension?: number;
  /** For `'sampling'`: a weight of 0 or more for each column. They are divided by their sum. */
  probabilities?: ArrayLike<number>;
  /** Default: the seed of the call. */
  seed?: number;
}

export interface CheckedSketchOptions extends SketchOptions {
  kind: SketchKind;
  probabilities?: Float64Array;
}

/** All that there is to a dimension×size sketch S. Its entries are made where they are used. */
export interface SketchSpec {
  kind: SketchKind;
  dimension: number;
  size: number;
  seed: number;
  /** Another draw is an independent sketch of the same kind. */
  draw: number;
  /** For the kinds that sample, except `'uniform'`. Their sum is positive, and need not be 1. */
  probabilities?: Float64Array;
}

function checkProbabilities(value: unknown, name: string): Float64Array {
  if (!isList(value)) throw argumentError(name, 'an array of numbers', value);
  const copy = allocate(Float64Array, value.length);
  let total = 0;
  for (let j = 0; j < copy.length; j++) {
    const weight = value[j];
    const sound = typeof weight === 'number' && weight >= 0 && weight < Infinity;
    total += copy[j] = sound ? weight : is.nonNegativeNumber(weight, `${name}[${j}]`);
  }
  if (total > 0 && total < Infinity) return copy;
  throw argumentError(`The sum of ${name}`, 'positive and finite', total);
}

const sketchChecks = {
  kind: is.oneOf(...sketchKinds, 'leverage', 'ridge-leverage'),
  size: is.positiveInteger,
  dimension: is.positiveInteger,
  probabilities: checkProbabilities,
  seed: is.seedNumber,
};

function within(name: string, key: string): string {
  return name ? `${name}.${key}` : key;
}

/** Checks a description of a sketch, or a `Sketch`. */
export function checkSketchOptions(value: unknown, name: string): CheckedSketchOptions {
  if (!isRecord(value)) {
    const remedy = typeof value === 'string' ? `Write { kind: ${describe(value)} }.` : '';
    throw argumentError(name || 'The description', 'a Sketch or { kind, size }', value, remedy);
  }
  const given = readOptions(value, sketchChecks, name);
  const { probabilities, kind = probabilities ? 'sampling' : 'countsketch' } = given;
  if (kind === 'sampling' && !probabilities) {
    const remedy = "For equal ones, use the kind 'uniform'.";
    throw argumentError(within(name, 'probabilities'), "given for 'sampling'", undefined, remedy);
  }
  if (kind !== 'sampling' && probabilities)
    throw argumentError(within(name, 'kind'), "'sampling' with probabilities", kind);
  return { ...given, kind };
}

/** Refuses a description that is not for `count` of `what`, such as the columns of X. */
export function requireDimension(
  { dimension, probabilities }: SketchOptions,
  name: string,
  count: number,
  what: string,
): void {
  const claims = { dimension, 'probabilities.length': probabilities?.length };
  for (const [key, claimed] of Object.entries(claims)) {
    if (claimed === undefined || claimed === count) continue;
    throw shapeMismatch(
      `${within(name, key)} is ${claimed}, but there are ${count} ${what}. Make the two equal.`,
    );
  }
}
