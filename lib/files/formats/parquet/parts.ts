// The files of one Parquet table, and the fields that they have between them.
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import { describe, FisherSketchError, messageOf } from '../../../core/errors.js';
import { listNames } from '../../../core/printable.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { badFile } from '../../file-errors.js';
import type { ReadJob } from '../../read-job.js';
import { openSource, type Source, startOf } from '../../source.js';
import type { Folder } from '../folder.js';
import { FileBytes } from './bytes.js';
import type { FieldReader } from './fields.js';
import { type Footer, readFooter } from './footer.js';
import type { Field, Schema } from './schema.js';

export interface Part {
  source: Source;
  file: FileBytes;
  footer: Footer;
  /** The values that its folders give, as `label=a/` does. */
  keys: Map<string, string>;
}

/** A Parquet table whose parts are open. Each has rows. */
export interface Stored {
  name: string;
  parts: Part[];
  fields: SharedFields;
  reader: FieldReader;
}

export const rowsIn = ({ footer }: Part): number =>
  footer.groups.reduce((sum, { rows }) => sum + rows, 0);

/** Words a fault in a file's structure. Errors of ours and of the system pass through. */
export function asDamage(error: unknown, file: string, { backend }: ReadJob): unknown {
  backend.signal?.throwIfAborted();
  if (error instanceof FisherSketchError || (error instanceof Error && 'syscall' in error))
    return error;
  const problem = `the Parquet data is cut off or damaged (${messageOf(error)}). Copy it again.`;
  return badFile(file, problem, error);
}

export async function openPart(source: Source, job: ReadJob, previous?: Part): Promise<Part> {
  try {
    const file = await FileBytes.of(source);
    return {
      source,
      file,
      footer: await readFooter(file, job.backend, previous?.footer),
      keys: new Map(),
    };
  } catch (error) {
    throw asDamage(error, source.name, job);
  }
}

function partitionKeys(file: string): Map<string, string> {
  const keys = new Map<string, string>();
  for (const folder of file.split('/').slice(0, -1)) {
    const [key, value] = [
      folder.slice(0, folder.indexOf('=')),
      folder.slice(folder.indexOf('=') + 1),
    ];
    if (!folder.includes('=')) continue;
    keys.set(unescape(key), value === '__HIVE_DEFAULT_PARTITION__' ? '' : unescape(value));
  }
  return keys;
}

const splitName = /(?:^|[/_.-])(train|test|val|dev)(?:ing|id|idation)?(?=[/_.-])/i;

/** Refuses a folder whose files, read together, would not be the table that was meant. */
function requireOneTable({ path, files }: Folder, parts: string[]): void {
  if (files.filter((file) => /^_delta_log\/.*\.json$/.test(file)).length > 1)
    throw badFile(
      path,
      'it is a Delta table, whose files may hold rows that were replaced. Save its present rows as plain Parquet.',
    );
  const bySplit = new Map(
    parts.map((file) => [
      splitName.exec(file.replace(/[^/]*=[^/]*\//g, ''))?.[1].toLowerCase(),
      file,
    ]),
  );
  bySplit.delete(undefined);
  if (bySplit.size > 1)
    throw badFile(
      path,
      `its files, such as ${listNames([...bySplit.values()])}, are parts of a split and not of one table. Name one of them, or give each split a folder.`,
    );
}

/** Opens a folder's parts in order. Names that start with _ are the writer's own records. */
export async function openParts(folder: Folder, job: ReadJob): Promise<Part[]> {
  const isRecord = (file: string): boolean => /(?:^|\/)_[^=/]*(?:\/|$)|\.crc$/.test(file);
  const sources = new Map<string, Source>();
  const skipped: string[] = [];
  for (const name of folder.files.filter((file) => !isRecord(file))) {
    const source = await openSource(join(folder.path, name), job, true);
    const isPart = /\.(?:parquet|parq|pq)(?:\.gz)?$/i.test(name)
      ? source.size > 0
      : (await startOf(source, 4)).toString('latin1', 0, 4) === 'PAR1';
    if (isPart) sources.set(name, source);
    else skipped.push(name);
  }
  if (sources.size === 0)
    throw badFile(folder.path, 'the folder has no Parquet data. Check that it was saved whole.');
  requireOneTable(folder, [...sources.keys()]);
  if (skipped.length > 0)
    job.notes.push(`Skipped what is empty or not Parquet: ${listNames(skipped, 3)}.`);
  const parts: Part[] = [];
  for (const [name, source] of sources) {
    const part = await openPart(source, job, parts.at(-1));
    // Only the first part's notes are used, and they keep its whole footer in memory.
    if (parts.some(({ footer }) => footer.groups.length > 0)) part.footer.metadata.clear();
    parts.push({ ...part, keys: partitionKeys(name) });
  }
  if (parts.length > 1) job.notes.push(`Read ${parts.length} parts, in the order of their names.`);
  return parts;
}

/** The fields of all the parts, matched by name, and then the keys of their folders. */
export class SharedFields {
  readonly names: string[] = [];
  /** How many of the names are stored in files. */
  storedCount = 0;
  readonly #bySchema = new Map<Schema, { fields: (Field | undefined)[]; order: number[] }>();

  static *of(parts: Part[]): Steps<SharedFields> {
    const shared = new SharedFields();
    const { names } = shared;
    const placesOf = new Map<string, number[]>();
    const schemas = new Set(parts.map(({ footer }) => footer.schema));
    for (const schema of schemas) {
      const fields: (Field | undefined)[] = [];
      const order: number[] = [];
      yield* eachIndex(schema.length, 64, (k) => {
        const { name } = schema[k];
        // Fields of one name are matched in their order.
        const place = placesOf.get(name)?.find((j) => !fields[j]) ?? names.push(name) - 1;
        if (schemas.size > 1 && place === names.length - 1)
          placesOf.set(name, [...(placesOf.get(name) ?? []), place]);
        fields[place] = schema[k];
        order.push(place);
      });
      shared.#bySchema.set(schema, { fields, order });
    }
    shared.storedCount = names.length;
    for (const key of new Set(parts.flatMap(({ keys }) => [...keys.keys()])))
      if (!names.includes(key)) names.push(key);
    return shared;
  }

  /** The field as a part stores it; or the value that its folder gives; or undefined. */
  in(part: Part, field: number): Field | string | undefined {
    return (
      this.#bySchema.get(part.footer.schema)?.fields[field] ?? part.keys.get(this.names[field])
    );
  }

  /** The fields that a part stores, in its own order. */
  orderIn(part: Part): number[] {
    return this.#bySchema.get(part.footer.schema)?.order ?? [];
  }

  lackedBy({ file }: Part, field: number, remedy: string): Error {
    const problem = `it lacks the column ${describe(this.names[field])}, which other parts have.`;
    return badFile(file.name, `${problem} Save all parts with the same columns, or ${remedy}.`);
  }
}
