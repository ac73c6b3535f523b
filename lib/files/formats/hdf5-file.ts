// The arrays of an HDF5 file, fetched a slice at a time.
import { describe, tooLarge } from '../../core/errors.js';
import type { DenseMatrix, FloatArray, SparseMatrix } from '../../core/matrix.js';
import { allocate, maxDimension } from '../../core/matrix.js';
import { spansEntries } from '../../core/soundness.js';
import { inChunks } from '../../core/steps.js';
import { badFile, requireRoomToRead } from '../file-errors.js';
import { HeapBudget } from '../heap-budget.js';
import type { ReadJob } from '../read-job.js';
import type { Hdf5Node } from './hdf5-messages.js';
import { type Ask, damagedHdf5 } from './hdf5-thread.js';

interface Slices {
  numbers: FloatArray;
  texts: string[];
}

const valuesPerSlice = { numbers: 2 ** 20, texts: 2 ** 13 };
// A packed chunk is unpacked anew for each slice that touches it, so slices grow to hold whole ones.
const mostGrowth = 32;

function sizeOf({ shape = [] }: Hdf5Node): number {
  return shape.reduce((product, size) => product * size, 1);
}

export class Hdf5File {
  readonly name: string;
  readonly #ask: Ask;
  readonly #backend: ReadJob['backend'];
  readonly #budget: HeapBudget;

  constructor(name: string, ask: Ask, { backend }: ReadJob) {
    this.name = name;
    this.#ask = ask;
    this.#backend = backend;
    this.#budget = new HeapBudget(name);
  }

  async nodeAt(path: string): Promise<Hdf5Node> {
    return (await this.#ask({ ask: 'node', path })) as Hdf5Node;
  }

  async optional(group: Hdf5Node | undefined, name: string): Promise<Hdf5Node | undefined> {
    return group?.members?.includes(name) ? this.nodeAt(`${group.path}/${name}`) : undefined;
  }

  async member(group: Hdf5Node, name: string): Promise<Hdf5Node> {
    const found = await this.optional(group, name);
    if (!found) throw this.malformed(group, `lacks ${describe(name)}`);
    return found;
  }

  malformed({ path }: Hdf5Node, problem: string): Error {
    return damagedHdf5(this.name, `${describe(path)} ${problem}`);
  }

  /** A list of `count` values of any kind, written out. `field` chooses one of a list of records. */
  async texts(array: Hdf5Node, count = sizeOf(array), field?: string): Promise<string[]> {
    if (array.shape?.length !== 1 || array.shape[0] !== count)
      throw this.malformed(array, `is not a list of ${count} values`);
    this.#budget.claimTexts(count, 0);
    const texts: string[] = [];
    for await (const { slice } of this.#slices(array, 'texts', field)) {
      let characters = 0;
      await this.#backend.forEach(slice.length, 16, (k) => {
        characters += slice[k].length;
        texts.push(slice[k]);
      });
      this.#budget.claimTexts(0, characters);
    }
    return texts;
  }

  async numbers(array: Hdf5Node, Kind?: Float64ArrayConstructor): Promise<FloatArray> {
    const Chosen = Kind ?? (array.fitsFloat32 ? Float32Array : Float64Array);
    const numbers = this.#allocateFor<FloatArray>(array, Chosen);
    await this.#eachRun(
      array,
      (run, at) => {
        numbers.set(run, at);
      },
      true,
    );
    return numbers;
  }

  async dense(array: Hdf5Node): Promise<DenseMatrix> {
    if (array.shape?.length !== 2) throw this.malformed(array, 'is not a matrix');
    const [rows, cols] = array.shape;
    return { rows, cols, data: await this.numbers(array) };
  }

  /** A group with `data`, `indices` and `indptr`, taken as compressed rows. */
  async sparse(
    group: Hdf5Node,
    [rows, cols]: readonly unknown[],
    Kind?: Float64ArrayConstructor,
  ): Promise<SparseMatrix> {
    const isSize = (size: unknown): size is number => Number.isInteger(size) && Number(size) >= 0;
    if (!isSize(rows) || !isSize(cols)) throw this.malformed(group, 'has no proper shape');
    this.#requireCountable(group, Math.max(rows, cols));
    const values = await this.member(group, 'data');
    const stored = sizeOf(values);
    const indptr = await this.#indices(await this.member(group, 'indptr'), rows + 1, stored);
    if (!(await this.#backend.perform(spansEntries(indptr, stored))))
      throw this.malformed(group, 'has rows that do not span its entries');
    const indices = await this.#indices(await this.member(group, 'indices'), stored, cols - 1);
    return { rows, cols, data: await this.numbers(values, Kind), indices, indptr };
  }

  /** `count` whole numbers from 0 to `most`. */
  async #indices(array: Hdf5Node, count: number, most: number): Promise<Int32Array> {
    if (sizeOf(array) !== count) throw this.malformed(array, `is not a list of ${count} values`);
    const indices = this.#allocateFor<Int32Array>(array, Int32Array);
    await this.#eachRun(array, (run, at) => {
      indices.set(run, at);
      for (let k = 0; k < run.length; k++)
        if (indices[at + k] !== run[k] || run[k] < 0 || run[k] > most)
          throw this.malformed(array, `has an index that is not from 0 to ${most}`);
    });
    return indices;
  }

  #requireCountable({ path }: Hdf5Node, count: number): void {
    if (count <= maxDimension) return;
    throw tooLarge(
      `${this.name} claims ${count} values in ${describe(path)}, and the limit is ${maxDimension}. Use less data.`,
    );
  }

  #allocateFor<Items extends FloatArray | Int32Array>(
    array: Hdf5Node,
    Kind: (new (length: number) => Items) & { BYTES_PER_ELEMENT: number },
  ): Items {
    if (array.holds !== 'numbers' && array.holds !== 'booleans')
      throw badFile(this.name, `${describe(array.path)} does not hold numbers. Save it as floats.`);
    this.#requireCountable(array, sizeOf(array));
    requireRoomToRead(this.name, Kind.BYTES_PER_ELEMENT * sizeOf(array));
    return allocate(Kind, sizeOf(array));
  }

  /** Visits the numbers in runs that are short enough to pause between. */
  async #eachRun(
    array: Hdf5Node,
    visit: (run: FloatArray, at: number) => void,
    showsProgress = false,
  ): Promise<void> {
    for await (const { slice, at } of this.#slices(array, 'numbers')) {
      await this.#backend.perform(
        inChunks(slice.length, 1, (begin, end) => {
          visit(slice.subarray(begin, end), at + begin);
        }),
      );
      if (showsProgress && sizeOf(array) > valuesPerSlice.numbers)
        this.#backend.progress.advance(at / sizeOf(array));
    }
  }

  async *#slices<Kind extends keyof Slices>(
    array: Hdf5Node,
    ask: Kind,
    field?: string,
  ): AsyncGenerator<{ slice: Slices[Kind]; at: number }> {
    const { path, shape = [], chunkRows = 1 } = array;
    if (shape.length === 0) throw this.malformed(array, 'is not a list');
    if (sizeOf(array) === 0) return;
    const perRow = sizeOf(array) / shape[0];
    const usual = Math.ceil(valuesPerSlice[ask] / perRow);
    const growth = ask === 'numbers' ? mostGrowth : 1;
    const step = Math.min(growth * usual, chunkRows * Math.ceil(usual / chunkRows));
    for (let begin = 0; begin < shape[0]; begin += step) {
      const end = Math.min(shape[0], begin + step);
      yield {
        slice: (await this.#ask({ ask, path, begin, end, field })) as Slices[Kind],
        at: begin * perRow,
      };
    }
  }
}
