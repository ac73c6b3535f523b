import { fitsInMemory } from '../../backend/memory.js';
import type { Label } from '../../core/labels.js';
import { allocate, type FloatArray } from '../../core/matrix.js';
import { badFile, requireRoomToRead } from '../file-errors.js';
import { listed, requireClasses, requireLabel, withMeasurements } from '../layout/label-values.js';
import { openNpy } from '../open-matrix.js';
import type { Contents, ReadJob } from '../read-job.js';
import { type Source, startOf } from '../source.js';
import { readDirectly, suitsDirectReading } from './npy-direct.js';
import type { NpyHeader } from './npy-header.js';
import { columnCount, parseNpyHeader, requireNpySize, transposedHeader } from './npy-header.js';
import { decodeNpyNumbers, decodeNpyText, floatArrayFor, requireNumbers } from './npy-values.js';

/** The header, whose claim is checked as far as it can be before unpacking. */
export async function headerOf(source: Source): Promise<NpyHeader> {
  const header = parseNpyHeader(await startOf(source, 2 ** 16), source.name);
  const claimed = header.dataOffset + header.count * header.itemBytes;
  if (!source.packed || claimed > source.size) requireNpySize(header, source.size, source.name);
  return header;
}

/** Calls `visit` with runs of whole items, and the number of the first. */
async function eachRun(
  source: Source,
  header: NpyHeader,
  visit: (bytes: Buffer, first: number) => void,
): Promise<void> {
  const { dataOffset, itemBytes, count } = header;
  let carried: Buffer = Buffer.alloc(0);
  let [read, done] = [0, 0];
  for await (const chunk of source.chunks()) {
    const fresh = chunk.subarray(Math.max(0, dataOffset - read));
    read += chunk.length;
    if (read > dataOffset + count * itemBytes) break;
    const bytes = carried.length > 0 ? Buffer.concat([carried, fresh]) : fresh;
    const items = Math.floor(bytes.length / itemBytes);
    visit(bytes.subarray(0, items * itemBytes), done);
    done += items;
    carried = bytes.subarray(items * itemBytes);
  }
  requireNpySize(header, read, source.name);
}

/** Yields the row-major place of each item of a column-major array, in turn. */
function columnMajorWalk(shape: number[]): () => number {
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((a, b) => a * b, 1));
  const position = shape.map(() => 0);
  let next = 0;
  return () => {
    const place = next;
    for (let axis = 0; axis < shape.length; axis++) {
      next += strides[axis];
      if (++position[axis] < shape[axis]) break;
      next -= strides[axis] * shape[axis];
      position[axis] = 0;
    }
    return place;
  };
}

export function firstInfinite(values: FloatArray): number {
  for (let k = 0; k < values.length; k++) if (Math.abs(values[k]) === Infinity) return k;
  return -1;
}

function infinityError({ name }: Source, header: NpyHeader, place: number, value: number): Error {
  const cols = header.count / (header.shape[0] ?? 1);
  return badFile(
    `${name}, row ${Math.floor(place / cols) + 1}, column ${(place % cols) + 1}`,
    `the value is ${value}, and must be a finite float64. Fill it in, or drop the row.`,
  );
}

function requireRoom({ name }: Source, header: NpyHeader): void {
  const bytes = header.count * floatArrayFor(header).BYTES_PER_ELEMENT;
  requireRoomToRead(name, bytes);
}

/** All the numbers, in row-major order. NaN is a gap, and an infinity is refused. */
export async function readNumbers(source: Source, header: NpyHeader): Promise<FloatArray> {
  requireNumbers(header, source.name);
  requireRoom(source, header);
  const { count, shape, itemBytes, fortranOrder } = header;
  const Kind = floatArrayFor(header);
  const data = allocate<FloatArray>(Kind, count);
  const walk = fortranOrder && shape.length > 1 ? columnMajorWalk(shape) : undefined;
  await eachRun(source, header, (bytes, first) => {
    const length = bytes.length / itemBytes;
    const run = walk ? new Kind(length) : data.subarray(first, first + length);
    decodeNpyNumbers(header, bytes, run);
    const fault = header.kind === 'f' ? firstInfinite(run) : -1;
    let place = first + fault;
    for (let k = 0; walk && k < (fault < 0 ? length : fault + 1); k++)
      data[(place = walk())] = run[k];
    if (fault >= 0) throw infinityError(source, header, place, run[fault]);
  });
  return data;
}

export async function readTexts(source: Source, header: NpyHeader): Promise<string[]> {
  const { count, itemBytes } = header;
  requireRoomToRead(source.name, count * (32 + itemBytes));
  const texts: string[] = [];
  await eachRun(source, header, (bytes) => {
    for (let at = 0; at < bytes.length; at += itemBytes)
      texts.push(decodeNpyText(header, bytes.subarray(at, at + itemBytes)));
  });
  return texts;
}

/** The values of an array that is one list. */
async function readList(source: Source): Promise<ArrayLike<Label>> {
  const header = await headerOf(source);
  const { shape, kind, count } = header;
  if (shape.length === 0 || !shape.includes(count)) {
    const problem = `labels must be one list, but the shape is (${shape.join(', ')}). Save one label for each row.`;
    throw badFile(source.name, problem);
  }
  requireRoomToRead(source.name, 16 * count);
  return (kind === 'S' || kind === 'U' ? readTexts : readNumbers)(source, header);
}

/** One label or id for each row. */
export async function readNpyList(source: Source, job: ReadJob): Promise<Label[]> {
  const values = await readList(source);
  const labelAt = (i: number): Label => {
    const value = values[i];
    if (typeof value === 'string') return requireLabel(value, () => `${source.name}, row ${i + 1}`);
    if (Number.isNaN(value)) return requireLabel('NaN', () => `${source.name}, row ${i + 1}`);
    if (Math.abs(value) < 2 ** 53) return value + 0;
    throw badFile(source.name, 'a label is too large to be exact. Save them with astype(str).');
  };
  return job.backend.perform(listed(values.length, labelAt));
}

/** Labels that have been read, and can be added to data of as many rows. */
export interface NpyLabels {
  count: number;
  addTo(contents: Contents): Promise<Contents>;
}

export async function readNpyLabels(source: Source, job: ReadJob): Promise<NpyLabels> {
  const { backend, options } = job;
  if (options.measurement) {
    const values = await readList(source);
    return {
      count: values.length,
      addTo: (contents) => backend.perform(withMeasurements(contents, values, source.name, job)),
    };
  }
  const y = await readNpyList(source, job);
  await backend.perform(requireClasses(y, source.name, job));
  return { count: y.length, addTo: (contents) => Promise.resolve({ ...contents, y }) };
}

export async function readNpy(
  source: Source,
  { backend, options, notes, mayStayOnDisk }: ReadJob,
): Promise<Contents> {
  const stored = await headerOf(source);
  if (stored.shape.length < 2) {
    throw badFile(
      source.name,
      `the array has the shape (${stored.shape.map((size) => `${size},`).join('')}), and a matrix needs two dimensions. Save it with reshape(1, -1) for one sample, or reshape(-1, 1) for one feature.`,
    );
  }
  const header = options.transpose ? transposedHeader(stored) : stored;
  const [rows, ...rest] = header.shape;
  const cols = columnCount(header, source.name);
  if (rest.length > 1) notes.push(`Each ${rest.join('×')} block is one row.`);
  const image = rest.length === 2 && cols > 0 ? { height: rest[0], width: rest[1] } : undefined;
  // A fit needs some room beside its data.
  const fits =
    header.count < 2 ** 32 &&
    fitsInMemory(1.3 * header.count * floatArrayFor(header).BYTES_PER_ELEMENT);
  if (mayStayOnDisk && !fits && source.path !== undefined) {
    notes.push('It does not fit in memory, so it is read in pieces.');
    return {
      X: await openNpy(source.path, options.transpose),
      image,
    };
  }
  if (source.path === undefined || !suitsDirectReading(header))
    return { X: { rows, cols, data: await readNumbers(source, header) }, image };
  requireRoom(source, header);
  const { data, hasGaps, infinityAt } = await readDirectly(backend, source.path, header);
  if (infinityAt >= 0) throw infinityError(source, header, infinityAt, data[infinityAt]);
  return { X: { rows, cols, data }, image, firstGap: hasGaps ? undefined : null };
}
