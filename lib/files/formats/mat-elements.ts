// The variables of a MAT file, version 5. All is made of elements: a type, a length and the bytes.
import { promisify } from 'node:util';
import { inflate } from 'node:zlib';
import { memoryLimit, outOfMemory } from '../../backend/memory.js';
import { messageOf } from '../../core/errors.js';
import { badFile } from '../file-errors.js';
import type { NpyHeader } from './npy-header.js';

export interface Element {
  type: number;
  bytes: Buffer;
}

export interface Variable {
  name: string;
  kind: 'numeric' | 'sparse' | 'char' | 'cell' | 'struct' | 'other';
  shape: number[];
  /** The elements after the name, whose meaning depends on the kind. */
  parts: Element[];
}

const headerBytes = 128;
const types = { uint8: 2, matrix: 14, compressed: 15, utf8: 16, utf16: 17, utf32: 18 };
const kinds: Partial<Record<number, Variable['kind']>> = {
  1: 'cell',
  2: 'struct',
  4: 'char',
  5: 'sparse',
};
const opaqueClass = 17;
const logicalFlag = 0x200;
const complexFlag = 0x800;
const maxStructDepth = 4;
const numberTypes: Partial<Record<number, Pick<NpyHeader, 'kind' | 'itemBytes'>>> = {
  1: { kind: 'i', itemBytes: 1 },
  2: { kind: 'u', itemBytes: 1 },
  3: { kind: 'i', itemBytes: 2 },
  4: { kind: 'u', itemBytes: 2 },
  5: { kind: 'i', itemBytes: 4 },
  6: { kind: 'u', itemBytes: 4 },
  7: { kind: 'f', itemBytes: 4 },
  9: { kind: 'f', itemBytes: 8 },
  12: { kind: 'i', itemBytes: 8 },
  13: { kind: 'u', itemBytes: 8 },
  [types.utf16]: { kind: 'u', itemBytes: 2 },
  [types.utf32]: { kind: 'u', itemBytes: 4 },
};

export class MatFile {
  readonly name: string;
  readonly #bytes: Buffer;
  readonly #bigEndian: boolean;

  constructor(name: string, bytes: Buffer) {
    this.name = name;
    this.#bytes = bytes;
    const ending = bytes.toString('latin1', headerBytes - 4, headerBytes);
    this.#bigEndian = ending === '\x01\0MI';
    if (!this.#bigEndian && ending !== '\0\x01IM')
      throw badFile(
        name,
        "this is not a whole MAT file of version 5. In MATLAB, save it with '-v7'.",
      );
  }

  damaged(reason: string): Error {
    return badFile(
      this.name,
      `the MAT file is cut off or damaged (${reason}). Copy or save it again.`,
    );
  }

  /** The fields of a structure come as `structure.field`. */
  async variables(): Promise<Variable[]> {
    const found: Variable[] = [];
    let held = this.#bytes.length;
    for (const element of this.#elements(this.#bytes.subarray(headerBytes))) {
      const isPacked = element.type === types.compressed;
      const bytes = isPacked ? await this.#unpack(element.bytes, held) : undefined;
      held += bytes?.length ?? 0;
      for (const inner of bytes ? this.#elements(bytes) : [element])
        found.push(...this.#flattened(this.variable(inner)));
    }
    return found;
  }

  variable({ type, bytes }: Element): Variable {
    if (type !== types.matrix) throw this.damaged(`an element has the type ${type}`);
    if (bytes.length === 0) return { name: '', kind: 'other', shape: [0, 0], parts: [] };
    const elements = this.#elements(bytes);
    if (elements.length < 3 || elements[0].bytes.length < 4)
      throw this.damaged('a variable has no description');
    const [flags, sizes, name, ...parts] = elements;
    const flagBits = this.#word(flags.bytes, 0);
    const code = flagBits & 0xff;
    // An object, such as a string array or a table, has no sizes: its name stands in their place.
    if (code === opaqueClass)
      return { name: sizes.bytes.toString('latin1'), kind: 'other', shape: [], parts: [] };
    const kind =
      flagBits & complexFlag
        ? 'other'
        : (kinds[code] ?? (code >= 6 && code <= 15 ? 'numeric' : 'other'));
    const count = kind === 'other' ? 0 : Math.min(32, sizes.bytes.length >> 2);
    const shape = Array.from({ length: count }, (_, k) => this.#word(sizes.bytes, 4 * k));
    if (kind !== 'other' && (count < 2 || shape.some((size) => size >= 2 ** 31)))
      throw this.damaged('a variable has no sizes');
    // MATLAB writes a byte for each entry of a sparse logical matrix, but may call them doubles.
    if (kind === 'sparse' && flagBits & logicalFlag && parts.length > 2) {
      const [rowIndices, , values] = parts;
      if (values.bytes.length === rowIndices.bytes.length / 4) values.type = types.uint8;
    }
    return { name: name.bytes.toString('latin1'), kind, shape, parts };
  }

  /** Describes an element's numbers as NPY would, whose decoder reads them. */
  numberType(
    element: Element | undefined,
  ): Pick<NpyHeader, 'kind' | 'itemBytes' | 'bigEndian' | 'count'> {
    const type = numberTypes[element?.type ?? 0];
    if (!element || !type || element.bytes.length % type.itemBytes !== 0)
      throw this.damaged('numbers are missing');
    return { ...type, bigEndian: this.#bigEndian, count: element.bytes.length / type.itemBytes };
  }

  /** Undefined if the characters are stored as numbers. */
  utf8Of(element: Element | undefined): string | undefined {
    return element?.type === types.utf8 ? element.bytes.toString() : undefined;
  }

  #word(bytes: Buffer, at: number): number {
    return this.#bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
  }

  #elements(bytes: Buffer): Element[] {
    const elements: Element[] = [];
    for (let at = 0; at < bytes.length;) {
      if (at + 8 > bytes.length) throw this.damaged('it ends inside an element');
      const first = this.#word(bytes, at);
      // Up to four bytes may share the eight of their tag.
      const isSmall = first >>> 16 !== 0;
      const [type, length, start] = isSmall
        ? [first & 0xffff, first >>> 16, at + 4]
        : [first, this.#word(bytes, at + 4), at + 8];
      if (type === 0 || start + length > (isSmall ? at + 8 : bytes.length))
        throw this.damaged('an element is longer than its room');
      elements.push({ type, bytes: bytes.subarray(start, start + length) });
      at = isSmall
        ? at + 8
        : start + (type === types.compressed ? length : 8 * Math.ceil(length / 8));
    }
    return elements;
  }

  async #unpack(packed: Buffer, held: number): Promise<Buffer> {
    // The pieces and the whole are held together for a moment.
    const maxOutputLength = Math.max(
      1,
      Math.min(2 ** 31 - 1, Math.floor((memoryLimit() - held) / 2)),
    );
    return promisify(inflate)(packed, { maxOutputLength, chunkSize: 2 ** 16 }).catch(
      (error: unknown) => {
        if (!(error instanceof RangeError)) throw this.damaged(messageOf(error));
        throw outOfMemory(
          held + 2 * maxOutputLength + 1,
          `Reading ${this.name}`,
          'Save only the variables that are needed',
        );
      },
    );
  }

  #flattened(variable: Variable, depth = 0): Variable[] {
    const { name, kind, shape, parts } = variable;
    if (kind !== 'struct' || shape.some((size) => size !== 1) || depth === maxStructDepth)
      return [variable];
    if (parts.length < 2 || parts[0].bytes.length < 4)
      throw this.damaged('a structure has no fields');
    const [length, names, ...fields] = parts;
    const stride = this.#word(length.bytes, 0);
    return fields.flatMap((field, k) => {
      const [key] = names.bytes
        .subarray(k * stride, (k + 1) * stride)
        .toString('latin1')
        .split('\0');
      return this.#flattened({ ...this.variable(field), name: `${name}.${key}` }, depth + 1);
    });
  }
}
