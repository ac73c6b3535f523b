// Reads one field of one row group: into the matrix if it holds numbers, or else as a value for each row.
import { assembleColumn } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import type { AsyncPages, DecodedArray } from 'hyparquet/src/types.js';
import type { Backend } from '../../../backend/backend.js';
import { requireMemory } from '../../../backend/memory.js';
import { counted } from '../../../core/printable.js';
import { badFile } from '../../file-errors.js';
import { unevenList } from '../../table/record-fields.js';
import type { FileBytes } from './bytes.js';
import { chunkOf, type RowGroup } from './footer.js';
import { PageReader } from './pages.js';
import type { Field, Leaf } from './schema.js';

/** A row group, and where it is. */
export interface Place {
  file: FileBytes;
  group: RowGroup;
  /** The rows of the file above it. */
  rowsAbove: number;
}

/** The features of a group's rows, row by row. */
export interface Block {
  data: Float64Array;
  cols: number;
}

const bytesPerValue = 48;
const entriesPerStep = 2 ** 14;

/** The levels and values of a leaf's first rows, from which the library builds nested values. */
class LeafEntries {
  readonly #leaf: Leaf;
  readonly #rowsWanted: number;
  readonly #definitions: Uint8Array;
  readonly #repetitions: Uint8Array;
  readonly #values: DecodedArray[] = [];
  rows = 0;
  length = 0;
  #taken = 0;

  constructor(leaf: Leaf, entries: number, rowsWanted: number) {
    this.#leaf = leaf;
    this.#rowsWanted = rowsWanted;
    this.#definitions = new Uint8Array(entries);
    this.#repetitions = new Uint8Array(entries);
  }

  /** Whether the last of the wanted rows may go on. */
  add(
    count: number,
    definitions: Int32Array,
    repetitions: Int32Array,
    values: DecodedArray,
  ): boolean {
    this.#values.push(values);
    for (let k = 0; k < count; k++) {
      if (repetitions[k] === 0 && this.rows === this.#rowsWanted) return false;
      if (repetitions[k] === 0) this.rows++;
      this.#definitions[this.length] = definitions[k];
      this.#repetitions[this.length++] = repetitions[k];
    }
    return true;
  }

  /** Removes the next rows. */
  take(rows: number): AsyncPages {
    const begin = this.#taken;
    let [end, values] = [begin, 0];
    for (let seen = 0; end < this.length; end++) {
      if (this.#repetitions[end] === 0 && seen++ === rows) break;
      if (this.#definitions[end] === this.#leaf.definition) values++;
    }
    this.#taken = end;
    const data: DecodedArray[] = [];
    while (values > 0) {
      const [next] = this.#values;
      data.push(next);
      if (next.length > values) this.#values[0] = next.slice(values);
      else this.#values.shift();
      values -= next.length;
    }
    const definitionLevels = this.#definitions.subarray(begin, end);
    const repetitionLevels = this.#repetitions.subarray(begin, end);
    return { skipped: 0, data, definitionLevels, repetitionLevels };
  }
}

export class FieldReader {
  readonly #backend: Backend;
  readonly #pages: PageReader;

  constructor(backend: Backend) {
    this.#backend = backend;
    this.#pages = new PageReader(backend);
  }

  /** The values of the group's first `rows` rows. A missing one is null. */
  values(field: Field, place: Place, rows: number): Promise<unknown[]> {
    const isSingle = field.holds === 'number' || field.holds === 'word';
    return isSingle
      ? this.#singles(field.leaves[0], place, rows)
      : this.#nested(field, place, rows);
  }

  /** Item k of each row's list goes to the column `columns[k]` of the block, unless that is −1. A single number is a list of one. */
  async numbers(field: Field, place: Place, block: Block, columns: Int32Array): Promise<void> {
    const { file, group, rowsAbove } = place;
    const [leaf] = field.leaves;
    const { definition, itemDefinition } = leaf;
    const { data, cols } = block;
    const { length } = columns;
    let [row, item] = [-1, length];
    const endRow = (): void => {
      if (item === length) return;
      const problem = unevenList(field.name, length, `a list of ${counted(item, 'value')}`);
      throw badFile(`${file.name}, row ${rowsAbove + row + 1}`, problem);
    };
    await this.#pages.eachNumberSlice(file, leaf, chunkOf(group, leaf.index), (slice) => {
      const { count, definitions, repetitions, values } = slice;
      for (let k = 0, next = 0; k < count; k++) {
        if (repetitions[k] === 0) {
          endRow();
          if (++row === group.rows) throw new Error('a column has too many rows');
          item = 0;
        }
        if (definitions[k] >= itemDefinition) {
          const value = definitions[k] === definition ? values[next++] : NaN;
          if (item < length && columns[item] >= 0) data[row * cols + columns[item]] = value;
          item++;
        } else if (definitions[k] < itemDefinition - 1) {
          // The list is null, and not merely empty.
          for (const column of columns) if (column >= 0) data[row * cols + column] = NaN;
          item = length;
        }
      }
      return true;
    });
    endRow();
    if (row + 1 !== group.rows) throw new Error('rows are missing');
  }

  async #singles(leaf: Leaf, { file, group }: Place, rows: number): Promise<unknown[]> {
    requireMemory(bytesPerValue * rows, `Reading ${file.name}`, 'Save it in smaller row groups');
    const found: unknown[] = [];
    await this.#pages.eachValueSlice(
      file,
      leaf,
      chunkOf(group, leaf.index),
      ({ count, definitions, values }) => {
        for (let k = 0, next = 0; k < count && found.length < rows; k++)
          found.push(definitions[k] === leaf.definition ? values[next++] : null);
        return found.length < rows;
      },
      rows,
    );
    if (found.length < rows) throw new Error('rows are missing');
    return found;
  }

  async #nested(
    { holds, leaves }: Field,
    { file, group }: Place,
    rows: number,
  ): Promise<unknown[]> {
    const gathered: LeafEntries[] = [];
    for (const leaf of leaves) {
      const chunk = chunkOf(group, leaf.index);
      const bytes = chunk.entries * (2 + (bytesPerValue * rows) / group.rows);
      requireMemory(bytes, `Reading ${file.name}`, 'Save it in smaller row groups');
      const entries = new LeafEntries(leaf, chunk.entries, rows);
      await this.#pages.eachValueSlice(file, leaf, chunk, (slice) =>
        entries.add(slice.count, slice.definitions, slice.repetitions, slice.values),
      );
      if (entries.rows < rows) throw new Error('rows are missing');
      gathered.push(entries);
      await this.#backend.breathe();
    }
    const { path } = leaves[0];
    const total = gathered.reduce((sum, { length }) => sum + length, 0);
    const step = Math.ceil((entriesPerStep * rows) / total);
    const found: unknown[] = [];
    while (found.length < rows) {
      const count = Math.min(step, rows - found.length);
      const keyOf = (leaf: Leaf): string => leaf.path[leaf.path.length - 1].path.join('.');
      const pages = new Map(leaves.map((leaf, k) => [keyOf(leaf), gathered[k].take(count)]));
      // Given a leaf's path, the library leaves out the structs round its list.
      const only = holds === 'numbers' ? path : undefined;
      found.push(...(assembleColumn(path[1], pages, DEFAULT_PARSERS, 0, count, only) as unknown[]));
      await this.#backend.breathe();
    }
    return found;
  }
}
