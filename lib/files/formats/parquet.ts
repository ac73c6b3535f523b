import { join } from 'node:path';
import zlib from 'node:zlib';
import type { Compressors, FileMetaData } from 'hyparquet';
import { parquetMetadata, parquetReadObjects, parquetSchema, snappyUncompress } from 'hyparquet';
import { requireMemory } from '../../backend/memory.js';
import { FisherSketchError, messageOf } from '../../core/errors.js';
import { badFile } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { openSource, type Source, wholeOf } from '../source.js';
import { readGrid } from '../table/read-grid.js';
import { type Numbered, recordGrid, type Records } from '../table/record-grid.js';
import type { Folder } from './folder.js';

type Unpack = (packed: Uint8Array, options: { maxOutputLength: number }) => Uint8Array;
type RowGroup = FileMetaData['row_groups'][number];

// The library makes an object of each row, and a JavaScript value of each number.
const bytesPerValue = 48;
const valuesPerTurn = 2 ** 16;

function unsnappy(packed: Uint8Array, { maxOutputLength }: Parameters<Unpack>[1]): Uint8Array {
  const page = new Uint8Array(maxOutputLength);
  snappyUncompress(packed, page);
  return page;
}

/** Each page is unpacked to its stated length at most, if memory allows that. */
function boundedCompressors(file: string): Compressors {
  // Node.js has had Zstandard since 22.15.
  const { zstdDecompressSync } = zlib as { zstdDecompressSync?: Unpack };
  const codecs = {
    SNAPPY: unsnappy,
    GZIP: zlib.gunzipSync,
    BROTLI: zlib.brotliDecompressSync,
    ZSTD: zstdDecompressSync,
  };
  const bounded =
    (unpack: Unpack) =>
    (packed: Uint8Array, length: number): Uint8Array => {
      requireMemory(length, `Reading ${file}`, 'Save it with smaller pages');
      return length === 0
        ? new Uint8Array(0)
        : new Uint8Array(unpack(packed, { maxOutputLength: length }));
    };
  return Object.fromEntries(
    Object.entries(codecs).flatMap(([name, unpack]) => (unpack ? [[name, bounded(unpack)]] : [])),
  );
}

/** Returns the number of values in the group. */
function requireReadable(
  { columns, num_rows: rows }: RowGroup,
  compressors: Compressors,
  file: string,
): number {
  let [values, bytes] = [0, 0];
  for (const { meta_data: column } of columns) {
    if (!column) throw new Error('a column has no description');
    if (column.codec !== 'UNCOMPRESSED' && !(column.codec in compressors)) {
      const newer = column.codec === 'ZSTD' ? 'Use Node.js 22.15 or later, or save' : 'Save';
      throw badFile(
        file,
        `it is packed with ${column.codec}, which is not read. ${newer} it with compression="snappy".`,
      );
    }
    values += Math.max(Number(column.num_values), Number(rows));
    bytes += Number(column.total_uncompressed_size);
  }
  requireMemory(bytes + bytesPerValue * values, `Reading ${file}`, 'Save it in smaller row groups');
  return values;
}

/** The library scales decimals only by their older annotation, which a writer may leave out. */
function metadataOf(file: ArrayBuffer): FileMetaData {
  const metadata = parquetMetadata(file);
  for (const element of metadata.schema) {
    if (element.logical_type?.type !== 'DECIMAL') continue;
    element.converted_type = 'DECIMAL';
    element.scale = element.logical_type.scale;
  }
  return metadata;
}

async function recordsOf(source: Source, job: ReadJob): Promise<Records> {
  const { name } = source;
  const file = new Uint8Array(await wholeOf(source.chunks(), name)).buffer;
  const compressors = boundedCompressors(name);
  // The first group is wanted twice: to find the layout, and to be read.
  let firstGroup: Record<string, unknown>[] | undefined;
  async function* records(): AsyncGenerator<Numbered[]> {
    try {
      const metadata = metadataOf(file);
      const columns = parquetSchema(metadata).children.map(({ element }) => element.name);
      let rowStart = 0;
      for (const group of metadata.row_groups) {
        const values = requireReadable(group, compressors, name);
        const rowEnd = rowStart + Number(group.num_rows);
        if (rowEnd === rowStart) continue;
        const held = rowStart === 0 ? firstGroup : undefined;
        const rows =
          held ?? (await parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd }));
        firstGroup = rowStart === 0 && !held ? rows : undefined;
        if (rows.length !== rowEnd - rowStart) throw new Error('rows are missing');
        source.share = rowEnd / Math.max(rowEnd, Number(metadata.num_rows));
        const step = Math.ceil((valuesPerTurn * rows.length) / Math.max(1, values));
        for (let at = 0; at < rows.length; at += step) {
          const firstLine = rowStart + at + 1;
          yield rows
            .slice(at, at + step)
            .map((record, k) => ({ line: firstLine + k, record, keys: columns }));
          await job.backend.breathe();
        }
        rowStart = rowEnd;
      }
    } catch (error) {
      job.backend.signal?.throwIfAborted();
      if (error instanceof FisherSketchError) throw error;
      throw badFile(
        name,
        `the Parquet data is cut off or damaged (${messageOf(error)}). Copy it again.`,
        error,
      );
    }
  }
  return records;
}

export async function readParquet(source: Source, job: ReadJob): Promise<Contents> {
  return readGrid(await recordGrid(source, 'row', await recordsOf(source, job)), job);
}

/** The parts of one table, as Spark and pyarrow write them. Names that start with _ are their bookkeeping. */
export async function readParquetFolder({ path, files }: Folder, job: ReadJob): Promise<Contents> {
  const parts = files.filter((file) => !/(^|\/)_|\.crc$/.test(file));
  if (parts.length === 0) throw badFile(path, 'the folder has no Parquet files. Name the file.');
  const sources = await Promise.all(parts.map((part) => openSource(join(path, part), job)));
  async function* records(): AsyncGenerator<Numbered[]> {
    for (const source of sources) yield* (await recordsOf(source, job))();
  }
  return readGrid(await recordGrid({ ...sources[0], name: path, share: 1 }, 'row', records), job);
}
