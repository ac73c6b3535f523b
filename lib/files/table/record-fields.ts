// How records become columns. A list of numbers is spread over name[0], name[1]…, and an object over name.key.
import { describe } from '../../core/errors.js';
import { isList, isRecord } from '../../core/options.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { option } from '../file-errors.js';
import { placesOf } from '../layout/choose-columns.js';
import type { VectorShape } from '../layout/table-shape.js';
import { namesLabelLists } from '../layout/vector-columns.js';
import type { ReadJob } from '../read-job.js';
import type { Vector } from '../text/lists.js';
import { typedValue } from './grid.js';

export type FieldValue = string | number | Vector;

/** What decides whether a list is spread: the options, and a model's features. */
export type Choices = Pick<ReadJob, 'options' | 'training'>;

/** What the first records show of a field. */
interface Seen {
  /** The lengths of its lists of numbers, and of its empty lists. */
  lengths: Set<number>;
  isWhole: boolean;
  /** Set if it holds Spark's vectors. */
  spark?: VectorShape;
}

interface Placed {
  start: number;
  /** Set if its lists are spread. */
  length?: number;
}

const maxDepth = 8;

function isNumberList(value: unknown): value is ArrayLike<unknown> {
  const isEntry = (item: unknown): boolean =>
    item === null || item === undefined || typeof item === 'number' || typeof item === 'bigint';
  return isList(value) && Array.prototype.every.call(value, isEntry);
}

/** Spark stores a vector as a record, whose type is 0 if it is sparse and 1 if it is dense. */
function sparkVector(record: Record<string, unknown>): Vector | undefined {
  const { type, size, indices, values } = record;
  const isPart = (key: string): boolean => ['type', 'size', 'indices', 'values'].includes(key);
  if ((type !== 0 && type !== 1) || !Object.keys(record).every(isPart)) return undefined;
  if (!isNumberList(values)) return undefined;
  const numbers = (list: ArrayLike<unknown>): number[] =>
    Array.prototype.map.call(list, (item) => Number(item ?? NaN)) as number[];
  if (type === 1) return { length: values.length, values: numbers(values) };
  if (!isNumberList(indices) || !Number.isInteger(Number(size ?? NaN))) return undefined;
  return { length: Number(size), indices: numbers(indices), values: numbers(values) };
}

export class RecordFields {
  /** After `settle`: the columns' names, and the places of those that hold a vector in each cell. */
  readonly names: string[] = [];
  readonly vectors = new Map<number, VectorShape>();
  /** Roughly how many columns there will be. */
  roughWidth = 0;
  readonly #choices: Choices;
  readonly #seen = new Map<string, Seen>();
  readonly #placed = new Map<string, Placed>();
  readonly #known = new Map<string, boolean>();

  constructor(choices: Choices = { options: {} }) {
    this.#choices = choices;
  }

  /** Learns from one of the first records. `name` is given if it is a field of a larger one. */
  add(record: unknown, name?: string): void {
    this.#eachField(record, name, (field, value, vector) => {
      let seen = this.#seen.get(field);
      if (!seen) {
        this.#seen.set(field, (seen = { lengths: new Set(), isWhole: true }));
        this.roughWidth++;
      }
      if (vector) {
        if (!seen.spark) this.roughWidth += vector.values.length;
        seen.spark ??= { length: vector.length, isSparse: false };
        seen.spark.isSparse ||= vector.indices !== undefined;
      }
      // A record that is an array is one list of cells, whatever it holds.
      if (!isList(value) || !(field === '' || isNumberList(value))) return;
      if (seen.lengths.size === 0) this.roughWidth += value.length;
      seen.lengths.add(value.length);
      seen.isWhole &&= Array.prototype.every.call(value, (item) => !(Number(item) % 1));
    });
  }

  /** Gives each field its columns, once the first records are added. */
  *settle(): Steps {
    for (const [name, { lengths, isWhole, spark }] of this.#seen) {
      const start = this.names.length;
      const length = [...lengths].find((each) => each > 0);
      const holdsFeatures = length !== undefined && !this.#holdsLabels(name, isWhole);
      const isRagged = lengths.size > 1 && name !== '';
      if (spark) this.vectors.set(start, spark);
      // It is refused later, if it is to be a feature.
      else if (holdsFeatures && isRagged) this.vectors.set(start, { length, isSparse: false });
      const isSpread = holdsFeatures && !isRagged && !spark;
      this.#placed.set(name, isSpread ? { start, length } : { start });
      if (!isSpread) this.names.push(name);
      else yield* eachIndex(length, 32, (k) => this.names.push(`${name}[${k}]`));
    }
  }

  /** Whether the columns are just the items of the list `name`. */
  spreadsOnly(name: string): boolean {
    return this.#placed.get(name)?.length === this.names.length;
  }

  /** Hands a record's values to `put`. It returns what is wrong, if any of the wanted columns is at fault. */
  spread(
    record: unknown,
    name: string | undefined,
    put: (place: number, value: FieldValue) => void,
    isWanted: (start: number, end: number) => boolean,
  ): string | undefined {
    let fault: string | undefined;
    this.#eachField(record, name, (field, value, vector) => {
      if (value === null || value === undefined) return;
      const { start, length } = this.#placed.get(field) ?? {};
      if (start === undefined)
        fault ??= `the field ${describe(field)} is new here. Give it in the first rows too, or remove it.`;
      else if (length === undefined) put(start, vector ?? typedValue(value));
      else if (isList(value) && value.length === length)
        for (let k = 0; k < length; k++) put(start + k, typedValue(value[k]));
      else if (isWanted(start, start + length))
        fault ??= unevenList(field, length, describe(value));
    });
    return fault;
  }

  #eachField(
    value: unknown,
    name: string | undefined,
    visit: (name: string, value: unknown, vector?: Vector) => void,
    depth = 0,
  ): void {
    if (!isRecord(value) || depth === maxDepth) {
      visit(name ?? '', value);
      return;
    }
    const vector = name === undefined ? undefined : sparkVector(value);
    if (name !== undefined && vector && !this.#hasKnownPart(`${name}.`)) visit(name, value, vector);
    else
      for (const [key, part] of Object.entries(value))
        this.#eachField(part, name === undefined ? key : `${name}.${key}`, visit, depth + 1);
  }

  /** Whether an option or a model names a column that starts so, and thus needs its field spread. */
  #hasKnownPart(start: string): boolean {
    const { options, training } = this.#choices;
    const { label, id, groups, weights, features = [], ignore = [] } = options;
    const starts = (name: unknown): boolean => typeof name === 'string' && name.startsWith(start);
    const isKnown =
      this.#known.get(start) ??
      ([label, id, groups, weights, training?.layout.labelName, ...features, ...ignore].some(
        starts,
      ) ||
        training?.featureNames?.some(starts) === true);
    this.#known.set(start, isKnown);
    return isKnown;
  }

  #holdsLabels(name: string, isWhole: boolean): boolean {
    const { options, training } = this.#choices;
    const isNamed = (wanted: unknown): boolean =>
      typeof wanted === 'string' && placesOf(wanted, [name]).length > 0;
    if (name === '' || this.#hasKnownPart(`${name}[`)) return false;
    if (isNamed(options.label) || isNamed(training?.layout.labelName)) return true;
    return !options.features?.some(isNamed) && namesLabelLists(name, () => isWhole);
  }
}

/** `found` says what a row has in place of a list of the usual length. */
export function unevenList(field: string, length: number, found: string): string {
  const [subject, leaveOut] = field
    ? [describe(field), `, or leave it out with ${option('ignore')}`]
    : ['the array', ''];
  return `${subject} has ${length} values in other rows, and is ${found} here. Make them alike${leaveOut}.`;
}
