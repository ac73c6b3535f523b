// AnnData's tables of cells (obs) and of genes (var), in the encodings of each of its releases.
import { describe } from '../../core/errors.js';
import { badFile } from '../file-errors.js';
import { listed } from '../layout/label-values.js';
import type { ReadJob } from '../read-job.js';
import type { Hdf5File } from './hdf5-file.js';
import type { Hdf5Node } from './hdf5-messages.js';

/** Undefined stands for a gap. */
type Cells = (string | undefined)[];

export class Frame {
  /** Of the columns, without the index. */
  readonly names: string[];
  readonly indexName: string;
  readonly #file: Hdf5File;
  readonly #node: Hdf5Node;
  readonly #rows: number;
  readonly #backend: ReadJob['backend'];

  constructor(file: Hdf5File, node: Hdf5Node, rows: number, { backend }: ReadJob) {
    const { attributes, fields, members = [] } = node;
    // Before 0.7, a table was a list of records with the index first.
    this.indexName = fields?.[0] ?? String(attributes._index ?? '_index');
    const order = [attributes['column-order'] ?? []].flat().map(String);
    this.names = fields?.slice(1) ?? order.filter((name) => members.includes(name));
    this.#file = file;
    this.#node = node;
    this.#rows = rows;
    this.#backend = backend;
  }

  /** A column with '' for each gap. */
  async filled(name: string): Promise<string[]> {
    const cells = await this.cells(name);
    return this.#backend.perform(listed(cells.length, (i) => cells[i] ?? ''));
  }

  async cells(name: string): Promise<Cells> {
    const file = this.#file;
    if (this.#node.fields) {
      const written = await file.texts(this.#node, this.#rows, name);
      const categories = await this.#categoriesInUns(name);
      return categories ? this.#decoded(written, categories) : this.#withGaps(written);
    }
    const column = await file.member(this.#node, name);
    const { categories } = column.attributes;
    // In 0.7 the codes referred to their categories.
    if (typeof categories === 'string')
      return this.#decoded(await file.numbers(column), await file.nodeAt(categories));
    if (!column.members?.includes('codes')) return this.#plain(column, this.#rows);
    const codes = await file.numbers(await file.member(column, 'codes'));
    return this.#decoded(codes, await file.member(column, 'categories'));
  }

  /** Whether a column holds words or categories, as classes do, and not measurements. */
  async isWorded(name: string): Promise<boolean> {
    if (this.#node.fields) return (await this.#categoriesInUns(name)) !== undefined;
    const column = await this.#file.member(this.#node, name);
    const values = (await this.#file.optional(column, 'values')) ?? column;
    const isCoded = column.members?.includes('codes') ?? 'categories' in column.attributes;
    return isCoded || values.holds === 'texts';
  }

  async #categoriesInUns(name: string): Promise<Hdf5Node | undefined> {
    const file = this.#file;
    return file.optional(await file.optional(await file.nodeAt('/'), 'uns'), `${name}_categories`);
  }

  /** An array; or one of values with a mask that marks the gaps. */
  async #plain(column: Hdf5Node, count?: number): Promise<Cells> {
    const file = this.#file;
    const values = column.members ? await file.optional(column, 'values') : column;
    if (!values || values.holds === 'records' || values.holds === 'other')
      throw badFile(
        file.name,
        `${describe(column.path)} holds neither words nor numbers. Save it as a categorical column.`,
      );
    const written = await file.texts(values, count);
    const mask =
      values === column ? undefined : await file.numbers(await file.member(column, 'mask'));
    const cells = await this.#withGaps(written, mask);
    if (values.holds !== 'booleans') return cells;
    return this.#backend.perform(listed(cells.length, (i) => cells[i] && String(cells[i] === '1')));
  }

  /** "nan" is what is left of a gap when pandas turns a column into strings. "NA" can be a class. */
  #withGaps(written: string[], mask?: ArrayLike<number>): Promise<Cells> {
    const isGap = (i: number): boolean =>
      Boolean(mask?.[i]) || /^(?:|nan|NaN|<NA>)$/.test(written[i]);
    return this.#backend.perform(
      listed(written.length, (i) => (isGap(i) ? undefined : written[i])),
    );
  }

  /** The code −1 is a gap. */
  async #decoded(codes: ArrayLike<number | string>, categories: Hdf5Node): Promise<Cells> {
    const names = await this.#plain(categories);
    const misfit = (): Error => this.#file.malformed(categories, 'does not fit its codes');
    if (codes.length !== this.#rows) throw misfit();
    return this.#backend.perform(
      listed(codes.length, (i) => {
        const code = Number(codes[i]);
        if (code !== -1 && !(code in names)) throw misfit();
        return code === -1 ? undefined : names[code];
      }),
    );
  }
}
