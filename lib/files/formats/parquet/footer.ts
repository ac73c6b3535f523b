// A Parquet file's footer: its schema, where its columns lie, and what its writer noted.
import { parquetMetadata, type SchemaElement } from 'hyparquet';
import type { Backend } from '../../../backend/backend.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { badFile } from '../../file-errors.js';
import type { FileBytes } from './bytes.js';
import { type Schema, schemaOf } from './schema.js';
import { ThriftReader, thriftType } from './thrift.js';

/** The part of a column that lies in one row group. */
export interface Chunk {
  start: number;
  length: number;
  codec: number;
  /** With nulls and empty lists. */
  entries: number;
}

export interface RowGroup {
  rows: number;
  /** The four numbers of each leaf's chunk, which would weigh far more as objects. */
  chunks: Float64Array;
}

export interface Footer {
  schema: Schema;
  schemaBytes: Uint8Array;
  groups: RowGroup[];
  /** What libraries noted, by key. */
  metadata: Map<string, Buffer>;
}

export function chunkOf({ chunks }: RowGroup, leaf: number): Chunk {
  const at = 4 * leaf;
  if (at >= chunks.length) throw new Error('a column has no description');
  return {
    start: chunks[at],
    length: chunks[at + 1],
    codec: chunks[at + 2],
    entries: chunks[at + 3],
  };
}

const asBuffer = ({ buffer, byteOffset, length }: Uint8Array): Buffer =>
  Buffer.from(buffer, byteOffset, length);
const magic = Buffer.from('PAR1');
const elementsAtOnce = 127;

/** The library decodes a schema only in a footer, so it is given small ones that hold a part each. */
function decodeElements(bytes: Uint8Array, count: number): SchemaElement[] {
  const field = (step: number): number => (step << 4) | thriftType.list;
  const schemaStart = [field(2), 0xf0 | thriftType.struct, count];
  const noRowGroups = [field(2), thriftType.struct, 0];
  const length = Buffer.alloc(4);
  length.writeUInt32LE(schemaStart.length + bytes.length + noRowGroups.length);
  const parts = [Buffer.from(schemaStart), bytes, Buffer.from(noRowGroups), length, magic];
  const { buffer } = new Uint8Array(Buffer.concat(parts));
  return parquetMetadata(buffer, { geoparquet: false }).schema;
}

/** The parts of a folder mostly have one schema, which they then share. */
function* readSchema(
  reader: ThriftReader,
  previous: Footer | undefined,
): Steps<Pick<Footer, 'schema' | 'schemaBytes'>> {
  const begin = reader.at;
  const known = previous?.schemaBytes;
  if (known && asBuffer(known).equals(reader.bytes.subarray(begin, begin + known.length))) {
    reader.at += known.length;
    return { schema: previous.schema, schemaBytes: known };
  }
  const elements: SchemaElement[] = [];
  for (let left = reader.list(); left > 0; left -= elementsAtOnce) {
    const [start, count] = [reader.at, Math.min(left, elementsAtOnce)];
    for (let k = 0; k < count; k++) reader.skip(thriftType.struct);
    elements.push(...decodeElements(reader.bytes.subarray(start, reader.at), count));
    yield;
  }
  return { schema: yield* schemaOf(elements), schemaBytes: reader.bytes.slice(begin, reader.at) };
}

function readChunk(reader: ThriftReader, chunks: Float64Array, at: number): void {
  let [dataStart, dictionaryStart] = [-1, 0];
  for (let outer = 0; (outer = reader.nextField(outer)) !== 0;) {
    if (outer !== 3) reader.skip();
    else
      for (let field = 0; (field = reader.nextField(field)) !== 0;) {
        if (field === 4) chunks[at + 2] = reader.size();
        else if (field === 5) chunks[at + 3] = reader.size();
        else if (field === 7) chunks[at + 1] = reader.size();
        else if (field === 9) dataStart = reader.size();
        else if (field === 11) dictionaryStart = reader.size();
        else reader.skip();
      }
  }
  chunks[at] = dictionaryStart || dataStart;
}

function* readRowGroup(reader: ThriftReader): Steps<RowGroup> {
  const group = { rows: 0, chunks: new Float64Array(0) };
  for (let field = 0; (field = reader.nextField(field)) !== 0;) {
    if (field === 1) {
      const count = reader.list();
      group.chunks = new Float64Array(4 * count);
      yield* eachIndex(count, 256, (k) => {
        readChunk(reader, group.chunks, 4 * k);
      });
    } else if (field === 3) group.rows = reader.size();
    else reader.skip();
  }
  return group;
}

function readMetadata(reader: ThriftReader, metadata: Footer['metadata']): void {
  for (let left = reader.list(); left > 0; left--) {
    let key = '';
    for (let field = 0; (field = reader.nextField(field)) !== 0;) {
      if (field === 1) key = asBuffer(reader.binary()).toString();
      else if (field === 2) metadata.set(key, asBuffer(reader.binary()));
      else reader.skip();
    }
  }
}

function* parseFooter(bytes: Uint8Array, previous: Footer | undefined): Steps<Footer> {
  const reader = new ThriftReader(bytes);
  const [groups, metadata] = [[] as RowGroup[], new Map<string, Buffer>()];
  let described: Pick<Footer, 'schema' | 'schemaBytes'> | undefined;
  for (let field = 0; (field = reader.nextField(field)) !== 0;) {
    if (field === 2) described = yield* readSchema(reader, previous);
    else if (field === 5) readMetadata(reader, metadata);
    else if (field === 4 || (field === 7 && reader.type === thriftType.list)) {
      // The seventh lists an order for each column.
      for (let left = reader.list(); left > 0; left--) {
        if (field === 4) groups.push(yield* readRowGroup(reader));
        else reader.skip(thriftType.struct);
        if (field === 4 || left % 2 ** 12 === 0) yield;
      }
    } else reader.skip();
  }
  if (!described) throw new Error('it has no schema');
  return { ...described, groups: groups.filter(({ rows }) => rows > 0), metadata };
}

/** `previous` is the footer of the part before, in a folder. */
export async function readFooter(
  file: FileBytes,
  backend: Backend,
  previous?: Footer,
): Promise<Footer> {
  const end = asBuffer(await file.read(file.size - 8, 8));
  if (end.toString('latin1', 4) === 'PARE')
    throw badFile(file.name, 'it is encrypted. Save it without encryption.');
  if (!magic.equals(end.subarray(4))) throw new Error('it does not end with PAR1');
  const length = end.readUInt32LE();
  const bytes = await file.read(file.size - 8 - length, length);
  file.release();
  return backend.perform(parseFooter(bytes, previous));
}
