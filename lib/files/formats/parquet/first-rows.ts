// The first values of each field, from which a table's layout is found.
import { nameMatcher } from '../../layout/choose-columns.js';
import type { ReadJob } from '../../read-job.js';
import { firstRowCount } from '../../table/sample.js';
import { chunkOf } from './footer.js';
import { asDamage, type Part, rowsIn, type Stored } from './parts.js';

interface FirstRows {
  /** For each field. */
  values: unknown[][];
  /** The rows that were asked for, and roughly how many values each has. */
  count: number;
  width: number;
  /** Ignored fields that could not be decoded. */
  unreadNames: string[];
}

/** The values of a row, with each item of a list, going by the first row group. */
function roughWidth({ footer: { schema, groups } }: Part): number {
  let entries = 0;
  const [group] = groups;
  for (let leaf = 0; leaf < group.chunks.length / 4; leaf++)
    entries += chunkOf(group, leaf).entries;
  return Math.max(schema.length, entries / group.rows);
}

/** The fields that are surely unused, and so need not be readable. */
function unusedTest({ options, training }: ReadJob): (name: string) => boolean {
  const ignored = (options.ignore ?? []).filter((item) => typeof item === 'string');
  const matchers = [...ignored, ...(training?.layout.unreadNames ?? [])].map(nameMatcher);
  const isChosen = [options.label, options.id, options.groups, options.weights, options.text]
    .filter((item) => typeof item === 'string')
    .map(nameMatcher);
  return (name) => matchers.some((fits) => fits(name)) && !isChosen.some((fits) => fits(name));
}

/** It goes through the files in their own order, since each jump costs a read. */
export async function readFirstRows(
  { parts, fields, reader }: Stored,
  job: ReadJob,
): Promise<FirstRows> {
  const width = roughWidth(parts[0]);
  const count = firstRowCount(width);
  const isUnused = unusedTest(job);
  const values = fields.names.map((): unknown[] => []);
  const unread = new Set<number>();
  const isShort = (field: number): boolean => values[field].length < count && !unread.has(field);
  for (const part of parts) {
    const { file, footer } = part;
    let short = fields.orderIn(part);
    for (const group of footer.groups) {
      short = short.filter(isShort);
      for (const field of short) {
        const stored = fields.in(part, field);
        if (typeof stored !== 'object') continue;
        const rows = Math.min(group.rows, count - values[field].length);
        try {
          const more = await reader.values(stored, { file, group, rowsAbove: 0 }, rows);
          values[field] = values[field].length === 0 ? more : values[field].concat(more);
        } catch (error) {
          const damage = asDamage(error, file.name, job);
          if (!isUnused(stored.name)) throw damage;
          unread.add(field);
        }
      }
    }
    // A folder holds one value, so every folder has its share of the first rows.
    const share = Math.min(rowsIn(part), Math.ceil(count / parts.length));
    for (let field = fields.storedCount; field < values.length; field++)
      values[field].push(...new Array<unknown>(share).fill(fields.in(part, field)));
    file.release();
    await job.backend.breathe();
  }
  return { values, count, width, unreadNames: [...unread].map((field) => fields.names[field]) };
}
