// The columns of a Parquet table, found from its schema and its first rows.
import { requireMemory } from '../../../backend/memory.js';
import { nameMatcher } from '../../layout/choose-columns.js';
import { labelName } from '../../layout/names.js';
import { firstRepeat } from '../../layout/suspects.js';
import type { Declared, Heading, VectorShape } from '../../layout/table-shape.js';
import type { ReadJob } from '../../read-job.js';
import { typedValue } from '../../table/grid.js';
import { RecordFields } from '../../table/record-fields.js';
import { bytesPerColumn } from '../../table/record-grid.js';
import { firstRowCount } from '../../table/sample.js';
import type { FieldReader } from './fields.js';
import { chunkOf } from './footer.js';
import { huggingFaceClasses, pandasIndex } from './metadata.js';
import { asDamage, type Part, type SharedFields } from './parts.js';

/** A Parquet table whose parts are open. Each has rows. */
export interface Stored {
  name: string;
  parts: Part[];
  fields: SharedFields;
  reader: FieldReader;
}

export interface Spreading {
  /** The first column of each field, and then the table's width. */
  starts: number[];
  /** For the fields that hold lists or records. */
  records: Map<number, RecordFields>;
}

export const rowsIn = ({ footer }: Part): number =>
  footer.groups.reduce((sum, { rows }) => sum + rows, 0);

/** Pandas writes NaN for a missing number, as often as null. */
export function cellOf(value: string | number): string {
  return Number.isNaN(value) ? '' : String(value).trim();
}

/** The values of a row, with each item of a list, going by the first row group. */
function roughWidth({ footer: { schema, groups } }: Part): number {
  let entries = 0;
  const [group] = groups;
  for (let leaf = 0; leaf < group.chunks.length / 4; leaf++)
    entries += chunkOf(group, leaf).entries;
  return Math.max(schema.length, entries / group.rows);
}

async function firstValues(
  { parts, fields, reader }: Stored,
  field: number,
  count: number,
  job: ReadJob,
): Promise<unknown[]> {
  let values: unknown[] = [];
  for (const part of parts) {
    const stored = fields.in(part, field);
    if (typeof stored === 'string') {
      // A folder holds one value, so every folder has its share of the first rows.
      const share = Math.min(rowsIn(part), Math.ceil(count / parts.length));
      values.push(...new Array<string>(share).fill(stored));
      continue;
    }
    for (const group of part.footer.groups) {
      if (!stored || values.length >= count) break;
      const rows = Math.min(group.rows, count - values.length);
      try {
        const more = await reader.values(stored, { file: part.file, group, rowsAbove: 0 }, rows);
        values = values.length === 0 ? more : values.concat(more);
      } catch (error) {
        throw asDamage(error, part.file.name, job);
      }
    }
    if (parts.length > maxOpenParts) part.file.release();
    if (values.length >= count) break;
  }
  return values;
}

// Each part keeps a window of its bytes, unless there are more than this.
const maxOpenParts = 64;

/** What the writer's notes say of the columns. */
function declaredIn({ parts, fields }: Stored, names: string[], starts: number[]): Declared {
  const { footer } = parts[0];
  const placeOf = (name: string): number | undefined => {
    const field = fields.names.lastIndexOf(name);
    return field >= 0 && starts[field + 1] - starts[field] === 1 ? starts[field] : undefined;
  };
  const { names: levels, range } = pandasIndex(footer);
  const classNames = new Map<number, string[]>();
  for (const [name, classes] of huggingFaceClasses(footer)) {
    const place = placeOf(name);
    if (place !== undefined) classNames.set(place, classes);
  }
  const [onlyClasses] = classNames.size === 1 ? classNames.keys() : [undefined];
  const hasRival = (): boolean =>
    names.some((name, j) => j !== onlyClasses && labelName.test(name));
  const isRangeWhole = range && parts.length === 1 && range.rows === rowsIn(parts[0]);
  return {
    hasNulls: true,
    index: levels.flatMap((level) => placeOf(level) ?? []),
    idOfRow: isRangeWhole ? (row) => String(range.start + row * range.step) : undefined,
    appended: starts.slice(fields.storedCount, -1),
    classNames,
    label: onlyClasses === undefined || hasRival() ? undefined : onlyClasses,
  };
}

/** The fields that are surely unused, and so need not be readable. */
function unusedTest({ options, training }: ReadJob): (name: string) => boolean {
  const ignored = (options.ignore ?? []).filter((item) => typeof item === 'string');
  const matchers = [...ignored, ...(training?.layout.unreadNames ?? [])].map(nameMatcher);
  const isChosen = [options.label, options.id, options.groups, options.text]
    .filter((item) => typeof item === 'string')
    .map(nameMatcher);
  return (name) => matchers.some((fits) => fits(name)) && !isChosen.some((fits) => fits(name));
}

/** A model that has one feature of a name takes the first such column, as it did in training. */
function namesFor(training: ReadJob['training'], names: string[]): string[] {
  const known = training?.featureNames;
  if (!known || firstRepeat(names) === undefined || firstRepeat(known) !== undefined) return names;
  const counts = new Map<string, number>();
  return names.map((name) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count > 1 ? `${name} (${count})` : name;
  });
}

export async function findColumns(
  table: Stored,
  job: ReadJob,
): Promise<Spreading & { heading: Heading; unreadNames: string[] }> {
  const { parts, fields } = table;
  const width = roughWidth(parts[0]);
  const count = firstRowCount(width);
  const isUnused = unusedTest(job);
  const [names, unreadNames]: string[][] = [[], []];
  const firstCells: (string | number)[][] = [];
  const starts: number[] = [];
  const records = new Map<number, RecordFields>();
  const vectors = new Map<number, VectorShape>();
  for (const [field, name] of fields.names.entries()) {
    const start = names.length;
    starts.push(start);
    const values = await firstValues(table, field, count, job).catch((error: unknown) => {
      job.backend.signal?.throwIfAborted();
      if (!isUnused(name)) throw error;
      unreadNames.push(name);
      return [];
    });
    if (values.every((value) => typeof value !== 'object' || !value || value instanceof Date)) {
      names.push(name);
      firstCells.push(values.map(typedValue));
      continue;
    }
    const record = new RecordFields(job);
    await job.backend.forEach(values.length, 16 * width, (i) => {
      record.add(values[i], name);
    });
    requireMemory(bytesPerColumn * record.roughWidth, `Reading ${table.name}`, 'Use fewer columns');
    await job.backend.perform(record.settle());
    records.set(field, record);
    for (const [place, shape] of record.vectors) vectors.set(start + place, shape);
    await job.backend.forEach(record.names.length, 16 * values.length, (k) => {
      names.push(record.names[k]);
      firstCells.push(values.map(() => ''));
    });
    await job.backend.forEach(values.length, 64 * record.roughWidth, (i) => {
      const put = (place: number, value: unknown): void => {
        if (typeof value === 'string' || typeof value === 'number')
          firstCells[start + place][i] = value;
      };
      record.spread(values[i], name, put, () => false);
    });
  }
  starts.push(names.length);
  const heading: Heading = {
    names: namesFor(job.training, names),
    width: names.length,
    body: [],
    stored: {
      rows: count,
      cellsOf: (j) => firstCells[j].map(cellOf),
      isNumeric: (j) =>
        firstCells[j].some(Number.isFinite) &&
        firstCells[j].every((cell) => typeof cell === 'number' || cell === ''),
    },
    declared: { ...declaredIn(table, names, starts), vectors },
  };
  return { heading, starts, records, unreadNames };
}
