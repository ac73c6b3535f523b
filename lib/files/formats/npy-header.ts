import type { FileHandle } from 'node:fs/promises';
import { describe, type FisherSketchError, tooLarge } from '../../core/errors.js';
import { maxDimension } from '../../core/matrix.js';
import { badFile } from '../file-errors.js';

/** What an NPY file says about the array that follows. */
export interface NpyHeader {
  /** Boolean, signed, unsigned, floating, bytes or Unicode. */
  kind: 'b' | 'i' | 'u' | 'f' | 'S' | 'U';
  itemBytes: number;
  bigEndian: boolean;
  fortranOrder: boolean;
  shape: number[];
  /** The number of items. */
  count: number;
  /** Where the first item starts. */
  dataOffset: number;
}

const npyMagic = '\x93NUMPY';
/** The bytes that `npyDataOffset` needs. */
const npyPreambleBytes = 12;
const maxHeaderBytes = 2 ** 16;
const typePattern = /^([<>|=]?)(b1|[iu][1248]|f(?:2|4|8|16)|[SU][1-9]\d{0,4})$/;

function cutOff(name: string): FisherSketchError {
  return badFile(name, 'the file ends inside its NPY header. Copy or save it again.');
}

function npyDataOffset(start: Buffer, name: string): number {
  if (start.toString('latin1', 0, 6) !== npyMagic)
    throw badFile(name, 'this is not an NPY file. Save the array with numpy.save.');
  if (start.length < npyPreambleBytes) throw cutOff(name);
  if (start[6] < 1 || start[6] > 3)
    throw badFile(name, `NPY version ${start[6]} is unknown. Save it as version 1, 2 or 3.`);
  const offset = start[6] === 1 ? 10 + start.readUInt16LE(8) : 12 + start.readUInt32LE(8);
  if (offset >= npyPreambleBytes && offset <= maxHeaderBytes) return offset;
  throw badFile(name, `its NPY header claims ${offset} bytes, so it is damaged. Save it again.`);
}

function unsupportedType(type: string | undefined): string {
  if (type === undefined) return 'records with named fields';
  if (type.includes('O')) return 'pickled Python objects, which are never loaded';
  return type.includes('c') ? 'complex numbers' : `values of type ${describe(type)}`;
}

/** `start` is the beginning of the file, as far as its data at least. */
export function parseNpyHeader(start: Buffer, name: string): NpyHeader {
  const dataOffset = npyDataOffset(start, name);
  if (start.length < dataOffset) throw cutOff(name);
  const text = start.toString('latin1', start[6] === 1 ? 10 : 12, dataOffset);
  const descr = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const sizes = /['"]shape['"]\s*:\s*\(([^()]*)\)/.exec(text)?.[1].split(',');
  if (sizes?.at(-1)?.trim() === '') sizes.pop();
  if (!descr || !order || !sizes?.every((size) => /^\d+L?$/.test(size.trim())))
    throw badFile(name, 'its NPY header is damaged. Save the array again with numpy.save.');
  const type = typePattern.exec(descr.at(1) ?? '');
  if (!type) {
    const remedy = 'Save a plain array: astype(float) for numbers, astype(str) for labels.';
    throw badFile(name, `the array holds ${unsupportedType(descr.at(1))}. ${remedy}`);
  }
  const shape = sizes.map((size) => parseInt(size, 10));
  const kind = type[2][0] as NpyHeader['kind'];
  const itemBytes = Number(type[2].slice(1)) * (kind === 'U' ? 4 : 1);
  const count = shape.reduce((product, size) => product * size, 1);
  if (shape.some((size) => size > maxDimension) || !Number.isSafeInteger(count * itemBytes)) {
    throw tooLarge(
      `${name} claims the shape ${shape.join('×')}, and the limit is ${maxDimension} a side and 2^53 bytes. Check that it is not damaged.`,
    );
  }
  const [bigEndian, fortranOrder] = [type[1] === '>', order[1] === 'True'];
  return { kind, itemBytes, bigEndian, fortranOrder, shape, count, dataOffset };
}

/** The transpose has the same bytes in the other order. */
export function transposedHeader(header: NpyHeader): NpyHeader {
  return { ...header, shape: header.shape.toReversed(), fortranOrder: !header.fortranOrder };
}

/** All axes but the first make a row. */
export function columnCount({ shape }: NpyHeader, name: string): number {
  const cols = shape.slice(1).reduce((product, size) => product * size, 1);
  if (cols <= maxDimension) return cols;
  throw tooLarge(`${name} has ${cols} columns, and the limit is ${maxDimension}. Use fewer.`);
}

/** Checks the header's claim against the length of the whole file. */
export function requireNpySize(header: NpyHeader, fileBytes: number, name: string): void {
  const claimed = header.dataOffset + header.count * header.itemBytes;
  if (fileBytes === claimed) return;
  const fault = fileBytes < claimed ? 'is cut off' : 'has more data than one array';
  throw badFile(
    name,
    `the file ${fault}: the shape ${header.shape.join('×')} takes ${claimed} bytes, and there are ${fileBytes}. Copy or save it again.`,
  );
}

/** The header of an open file, whose size is checked against it. */
export async function readNpyHeader(file: FileHandle, name: string): Promise<NpyHeader> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(maxHeaderBytes), 0, maxHeaderBytes, 0);
  const header = parseNpyHeader(buffer.subarray(0, bytesRead), name);
  requireNpySize(header, (await file.stat()).size, name);
  return header;
}
