// The columns of a Parquet table, found from its schema and its first rows.
import { requireMemory } from '../../../backend/memory.js';
import { labelName } from '../../layout/names.js';
import { firstRepeat } from '../../layout/suspects.js';
import type { Declared, Heading, VectorShape } from '../../layout/table-shape.js';
import type { ReadJob } from '../../read-job.js';
import { typedValue } from '../../table/grid.js';
import { RecordFields } from '../../table/record-fields.js';
import { bytesPerColumn } from '../../table/record-grid.js';
import { readFirstRows } from './first-rows.js';
import { huggingFaceClasses, pandasIndex } from './metadata.js';
import { rowsIn, type Stored } from './parts.js';

export interface Spreading {
  /** The first column of each field, and then the table's width. */
  starts: number[];
  /** For the fields that hold lists or records. */
  records: Map<number, RecordFields>;
}

/** Pandas writes NaN for a missing number, as often as null. */
export function cellOf(value: string | number): string {
  return Number.isNaN(value) ? '' : String(value).trim();
}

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
  const { fields } = table;
  const first = await readFirstRows(table, job);
  const { width, count, unreadNames } = first;
  const names: string[] = [];
  const firstCells: (string | number)[][] = [];
  const starts: number[] = [];
  const records = new Map<number, RecordFields>();
  const vectors = new Map<number, VectorShape>();
  for (const [field, name] of fields.names.entries()) {
    const start = names.length;
    starts.push(start);
    const values = first.values[field];
    first.values[field] = [];
    if (field % 2 ** 8 === 0) await job.backend.breathe();
    if (values.every((value) => typeof value !== 'object' || !value || value instanceof Date)) {
      names.push(name);
      // A list of numbers stays as it is, since `map` would make an object of each.
      const areNumbers = values.every((value) => typeof value === 'number');
      firstCells.push(areNumbers ? values : values.map(typedValue));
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
