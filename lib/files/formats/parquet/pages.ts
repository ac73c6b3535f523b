// Walks the pages of one column in one row group, and hands out their entries in slices.
import type { DecodedArray } from 'hyparquet/src/types.js';
import type { Backend } from '../../../backend/backend.js';
import { requireRoomToRead } from '../../file-errors.js';
import type { FileBytes } from './bytes.js';
import { unpackPage } from './codecs.js';
import type { Chunk } from './footer.js';
import { RunDecoder } from './runs.js';
import type { Leaf } from './schema.js';
import { ThriftReader, thriftType } from './thrift.js';
import { numbersIn, plainEncoding, usesDictionary, valuesIn } from './values.js';

/** Some entries of a column. Its arrays are longer than that, and are reused for the next slice. */
export interface Slice<Values> {
  count: number;
  definitions: Int32Array;
  repetitions: Int32Array;
  /** One for each entry whose definition level is the leaf's. */
  values: Values;
}

/** Takes a slice, and says whether it wants another. */
export type SliceVisitor<Values> = (slice: Slice<Values>) => boolean;

const pageType = { data: 0, dictionary: 2, dataV2: 3 };
const entriesAtOnce = 2 ** 12;
const bytesPerObject = 48;
// A header is tiny, unless its statistics hold long texts.
const headerBytes = { usual: 2 ** 9, most: 2 ** 24 };

class PageHeader {
  type = -1;
  length = 0;
  packedLength = 0;
  entries = 0;
  encoding = plainEncoding;
  /** In version 2 the levels come first, and are not packed. */
  repetitionBytes = 0;
  definitionBytes = 0;
  isPacked = true;
  readonly ownLength: number;

  constructor(bytes: Uint8Array) {
    const reader = new ThriftReader(bytes);
    for (let field = 0; (field = reader.nextField(field)) !== 0;) {
      if (field === 1) this.type = reader.size();
      else if (field === 2) this.length = reader.size();
      else if (field === 3) this.packedLength = reader.size();
      else if (field === 5 || field === 7 || field === 8) this.#readDetails(reader, field === 8);
      else reader.skip();
    }
    this.ownLength = reader.at;
  }

  #readDetails(reader: ThriftReader, isV2: boolean): void {
    for (let field = 0; (field = reader.nextField(field)) !== 0;) {
      if (field === 1) this.entries = reader.size();
      else if (field === (isV2 ? 4 : 2)) this.encoding = reader.size();
      else if (isV2 && field === 5) this.definitionBytes = reader.size();
      else if (isV2 && field === 6) this.repetitionBytes = reader.size();
      else if (isV2 && field === 7) this.isPacked = reader.type === thriftType.true;
      else reader.skip();
    }
  }
}

interface Page {
  header: PageHeader;
  repetitions: Uint8Array;
  definitions: Uint8Array;
  values: Uint8Array;
}

/** How a column's values are made: as numbers in one array, or as the library's own. */
interface Decoding<Values> {
  /** Returns a step that decodes the next `count` entries of a dictionary. */
  startDictionary(page: Page): (at: number, count: number) => void;
  lookUp(places: Int32Array, count: number): Values;
  startPage(page: Page, countAll: () => number): (count: number) => Values;
}

const noBytes = new Uint8Array(0);
const levelsIn = (bytes: Uint8Array, most: number): RunDecoder =>
  new RunDecoder(bytes, 0, 32 - Math.clz32(most));

function countEqual(levels: Int32Array, count: number, level: number): number {
  let equal = 0;
  for (let k = 0; k < count; k++) if (levels[k] === level) equal++;
  return equal;
}

/** It reads one column at a time, since all share its arrays. */
export class PageReader {
  readonly #backend: Backend;
  readonly #definitions = new Int32Array(entriesAtOnce);
  readonly #repetitions = new Int32Array(entriesAtOnce);
  readonly #places = new Int32Array(entriesAtOnce);
  readonly #numbers = new Float64Array(entriesAtOnce);
  #dictionary = new Float64Array(0);

  constructor(backend: Backend) {
    this.#backend = backend;
  }

  /** For a leaf of numbers. */
  eachNumberSlice(
    file: FileBytes,
    leaf: Leaf,
    chunk: Chunk,
    visit: SliceVisitor<Float64Array>,
  ): Promise<void> {
    const numbers = this.#numbers;
    const decoding: Decoding<Float64Array> = {
      startDictionary: ({ header, values }) => {
        if (this.#dictionary.length < header.entries)
          this.#dictionary = new Float64Array(header.entries);
        const next = numbersIn(values, plainEncoding, leaf, () => header.entries);
        return (at, count) => {
          next(this.#dictionary, at, count);
        };
      },
      lookUp: (places, count) => {
        const dictionary = this.#dictionary;
        for (let k = 0; k < count; k++) numbers[k] = dictionary[places[k]];
        return numbers;
      },
      startPage({ header, values }, countAll) {
        const next = numbersIn(values, header.encoding, leaf, countAll);
        return (count) => {
          next(numbers, 0, count);
          return numbers;
        };
      },
    };
    return this.#eachSlice(file, leaf, chunk, decoding, visit, entriesAtOnce);
  }

  /** For any leaf. The caller may keep a slice's `values`. A slice has `most` entries at most. */
  eachValueSlice(
    file: FileBytes,
    leaf: Leaf,
    chunk: Chunk,
    visit: SliceVisitor<DecodedArray>,
    most = entriesAtOnce,
  ): Promise<void> {
    const dictionary: unknown[] = [];
    const decoding: Decoding<DecodedArray> = {
      startDictionary({ header, values }) {
        const next = valuesIn(values, plainEncoding, leaf, () => header.entries);
        return (_, count) => {
          for (const value of next(count)) dictionary.push(value);
        };
      },
      lookUp(places, count) {
        const values: unknown[] = [];
        for (let k = 0; k < count; k++) values.push(dictionary[places[k]]);
        return values;
      },
      startPage: ({ header, values }, countAll) =>
        valuesIn(values, header.encoding, leaf, countAll),
    };
    return this.#eachSlice(file, leaf, chunk, decoding, visit, Math.min(most, entriesAtOnce));
  }

  async #eachSlice<Values>(
    file: FileBytes,
    leaf: Leaf,
    chunk: Chunk,
    decoding: Decoding<Values>,
    visit: SliceVisitor<Values>,
    most: number,
  ): Promise<void> {
    const [definitions, repetitions] = [this.#definitions, this.#repetitions];
    const end = chunk.start + chunk.length;
    let [at, left, dictionarySize] = [chunk.start, chunk.entries, 0];
    while (left > 0) {
      const page = await this.#readPage(file, leaf, at, end, chunk.codec);
      const { type, entries, encoding, ownLength, packedLength } = page.header;
      at += ownLength + packedLength;
      // Long texts are decoded fewer at a time.
      const step = Math.min(most, Math.ceil((2 ** 20 * entries) / (page.values.length + 1)));
      if (type === pageType.dictionary) {
        if (entries > 8 * page.values.length) throw new Error('a dictionary ends too soon');
        requireRoomToRead(file.name, bytesPerObject * entries);
        const decode = decoding.startDictionary(page);
        for (dictionarySize = 0; dictionarySize < entries;) {
          if (dictionarySize > 0) await this.#backend.breathe();
          const count = Math.min(Math.max(step, 256), entries - dictionarySize);
          decode(dictionarySize, count);
          dictionarySize += count;
        }
      }
      if (type !== pageType.data && type !== pageType.dataV2) continue;
      if (entries > left) throw new Error('a column has too many values');
      left -= entries;
      const nextDefinitions = levelsIn(page.definitions, leaf.definition);
      const nextRepetitions = levelsIn(page.repetitions, leaf.repetition);
      const nextValues = usesDictionary(encoding)
        ? this.#lookUps(page.values, dictionarySize, decoding)
        : decoding.startPage(page, () => this.#countValues(page, leaf, file));
      for (let done = 0; done < entries; done += step) {
        const pause = this.#backend.breathe();
        if (pause) await pause;
        const count = Math.min(step, entries - done);
        nextDefinitions.read(definitions, count);
        nextRepetitions.read(repetitions, count);
        const values = nextValues(countEqual(definitions, count, leaf.definition));
        if (!visit({ count, definitions, repetitions, values })) return;
      }
    }
  }

  #lookUps<Values>(
    bytes: Uint8Array,
    size: number,
    decoding: Decoding<Values>,
  ): (count: number) => Values {
    const places = this.#places;
    const runs = new RunDecoder(bytes, 1, bytes.at(0) ?? 0);
    return (count) => {
      runs.read(places, count);
      for (let k = 0; k < count; k++)
        if (places[k] >>> 0 >= size) throw new Error('a value is not in its dictionary');
      return decoding.lookUp(places, count);
    };
  }

  #countValues({ header, definitions }: Page, leaf: Leaf, file: FileBytes): number {
    requireRoomToRead(file.name, bytesPerObject * header.entries);
    const levels = levelsIn(definitions, leaf.definition);
    let values = 0;
    for (let left = header.entries; left > 0; left -= entriesAtOnce) {
      const count = Math.min(left, entriesAtOnce);
      levels.read(this.#places, count);
      values += countEqual(this.#places, count, leaf.definition);
    }
    return values;
  }

  async #readPage(
    file: FileBytes,
    leaf: Leaf,
    start: number,
    end: number,
    codec: number,
  ): Promise<Page> {
    if (start >= end) throw new Error('values are missing');
    const usual = Math.min(headerBytes.usual, file.size - start);
    const first = file.held(start, usual) ?? (await file.read(start, usual));
    let header: PageHeader;
    try {
      header = new PageHeader(first);
    } catch {
      header = new PageHeader(await file.read(start, Math.min(headerBytes.most, end - start)));
    }
    const { type, ownLength, packedLength, repetitionBytes, definitionBytes } = header;
    const bodyAt = start + ownLength;
    const body = file.held(bodyAt, packedLength) ?? (await file.read(bodyAt, packedLength));
    const levelBytes = repetitionBytes + definitionBytes;
    const packed = body.subarray(levelBytes);
    const unpacked = header.isPacked
      ? unpackPage(packed, header.length - levelBytes, codec, file.name, this.#backend)
      : packed;
    let values = unpacked instanceof Uint8Array ? unpacked : await unpacked;
    // In version 1, each kind of level that the leaf has is packed with the values, after its length.
    const levels = (isThere: boolean, from: number, to: number): Uint8Array => {
      if (!isThere) return noBytes;
      if (type !== pageType.data) return body.subarray(from, to);
      const after =
        4 + new DataView(values.buffer, values.byteOffset, values.length).getUint32(0, true);
      const bytes = values.subarray(4, after);
      values = values.subarray(after);
      return bytes;
    };
    const repetitions = levels(leaf.repetition > 0, 0, repetitionBytes);
    const definitions = levels(leaf.definition > 0, repetitionBytes, levelBytes);
    return { header, repetitions, definitions, values };
  }
}
