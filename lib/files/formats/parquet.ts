// Parquet, as one file or as a folder of parts.
import { badFile } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import type { Grid } from '../table/grid.js';
import { readGrid } from '../table/read-grid.js';
import type { Folder } from './folder.js';
import { FieldReader } from './parquet/fields.js';
import { findColumns } from './parquet/heading.js';
import { openPart, openParts, type Part, SharedFields } from './parquet/parts.js';
import { RowPass } from './parquet/rows.js';

async function readParts(source: Source, all: Part[], job: ReadJob): Promise<Contents> {
  const { name } = source;
  const parts = all.filter(({ footer }) => footer.groups.length > 0);
  const fields = await job.backend.perform(SharedFields.of(parts));
  if (fields.storedCount === 0)
    throw badFile(name, 'there are no rows of data. Check that the file was saved whole.');
  const table = { name, parts, fields, reader: new FieldReader(job.backend) };
  const { heading, unreadNames, ...spreading } = await findColumns(table, job);
  const eachRow: Grid['eachRow'] = (wanted, visit) =>
    new RowPass(table, spreading, wanted, job).run(source, visit);
  const contents = await readGrid(
    { source, heading, rowWord: 'row', usualDecimal: '.', eachRow },
    job,
  );
  return unreadNames.length > 0
    ? { ...contents, layout: { ...contents.layout, unreadNames } }
    : contents;
}

export async function readParquet(source: Source, job: ReadJob): Promise<Contents> {
  return readParts(source, [await openPart(source, job)], job);
}

/** The parts of one table, as Spark and pyarrow write them. */
export async function readParquetFolder(folder: Folder, job: ReadJob): Promise<Contents> {
  const parts = await openParts(folder, job);
  return readParts({ ...parts[0].source, name: folder.path }, parts, job);
}
