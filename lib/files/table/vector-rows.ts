// Builds the matrix of a table in which some cells hold vectors.
import { requireMemory } from '../../backend/memory.js';
import { describe } from '../../core/errors.js';
import { type FloatData, maxDimension } from '../../core/matrix.js';
import { counted } from '../../core/printable.js';
import { badFile, option } from '../file-errors.js';
import { Growing, GrowingSparse } from '../growing.js';
import type { Columns } from '../layout/table-shape.js';
import { countFeatures } from '../layout/vector-columns.js';
import type { Source } from '../source.js';
import { isCutShort, parseVector, type Vector } from '../text/lists.js';
import { isGap } from '../text/numbers.js';
import type { BodyRow } from './grid.js';

const leaveOut = `or leave the column out with ${option('ignore')}`;

/** Why a vector cannot be used, and what to do. */
function faultIn({ length, values, indices }: Vector, wanted: number): string | undefined {
  if (length !== wanted)
    return `the list has ${counted(length, 'value')} here, and ${wanted} in other rows. Make them alike, ${leaveOut}.`;
  for (let k = 0; k < values.length; k++) {
    if (Math.abs(values[k]) === Infinity)
      return `the list has a value that is not a finite number. Correct it, ${leaveOut}.`;
  }
  let isSound = values.length === (indices?.length ?? length);
  for (let k = 0; indices && k < indices.length; k++) {
    const before = k === 0 ? -1 : indices[k - 1];
    isSound &&= Number.isInteger(indices[k]) && indices[k] > before && indices[k] < length;
  }
  return isSound
    ? undefined
    : `the sparse vector needs a value for each index, and indices that rise within its size. Correct it, ${leaveOut}.`;
}

function textFault(cell: string): string {
  return isCutShort(cell)
    ? `the list was cut short with "...", so most of its numbers are not in the file. Save whole lists (in Python, with .tolist() or as Parquet), ${leaveOut}.`
    : `${describe(cell)} is not a list of numbers, as other rows have. Correct it, ${leaveOut}.`;
}

export class VectorRows {
  readonly #features: readonly number[];
  /** For each of the features' columns. Undefined for one of single numbers. */
  readonly #lengths: (number | undefined)[];
  readonly #cols: number;
  readonly #dense: Growing<Float64Array>;
  readonly #sparse: GrowingSparse | undefined;
  #rows = 0;

  constructor(source: Source, columns: Columns, features: readonly number[]) {
    const shapes = features.map((j) => columns.vectors?.get(j));
    this.#features = features;
    this.#lengths = shapes.map((shape) => shape?.length);
    this.#cols = countFeatures(columns, features);
    if (this.#cols > maxDimension)
      throw badFile(source.name, `it has over ${maxDimension} features. Use shorter vectors.`);
    this.#dense = new Growing<Float64Array>(Float64Array, source);
    this.#sparse = shapes.some((shape) => shape?.isSparse) ? new GrowingSparse(source) : undefined;
  }

  /** `numbers` are the row's features that are no vectors. */
  add(row: BodyRow, numbers: Float64Array, whereIs: (row: BodyRow, place: number) => string): void {
    const sparse = this.#sparse;
    const start = sparse ? 0 : this.#dense.extend(this.#cols);
    const put = (column: number, value: number): void => {
      if (!sparse) this.#dense.items[start + column] = value;
      else if (value !== 0) sparse.add(column, value);
    };
    let [column, single] = [0, 0];
    this.#lengths.forEach((length, k) => {
      if (length === undefined) put(column, numbers[single++]);
      else {
        const place = this.#features[k];
        const { values, indices } = this.#vectorIn(row, place, length, () => whereIs(row, place));
        for (let at = 0; at < values.length; at++) put(column + (indices?.[at] ?? at), values[at]);
      }
      column += length ?? 1;
    });
    sparse?.endRow();
    this.#rows++;
  }

  finish(): FloatData {
    const cols = this.#cols;
    return this.#sparse?.finish(cols) ?? { rows: this.#rows, cols, data: this.#dense.finish() };
  }

  #vectorIn(row: BodyRow, place: number, length: number, where: () => string): Vector {
    const given = row.vectorAt?.(place);
    const cell = given ? '' : row.cells[place].trim();
    if (!given && isGap(cell)) {
      requireMemory(8 * length, 'Marking a missing vector', 'Fill it in');
      return { length, values: new Float64Array(length).fill(NaN) };
    }
    const vector = given ?? parseVector(cell);
    if (!vector) throw badFile(where(), textFault(cell));
    const fault = faultIn(vector, length);
    if (fault !== undefined) throw badFile(where(), fault);
    return vector;
  }
}
