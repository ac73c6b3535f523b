import { describeColumns, withTextAt } from '../layout/columns.js';
import { isTransposed } from '../layout/orientation.js';
import type { Columns } from '../layout/table-shape.js';
import { withVectors } from '../layout/vector-columns.js';
import type { Contents, ReadJob } from '../read-job.js';
import { readFeatureRows } from './feature-rows.js';
import type { Grid } from './grid.js';
import { LateWords } from './late-words.js';
import { readLongForm } from './long-form.js';
import { readSampleRows } from './sample-rows.js';

// Beside a vector, so few other numbers are facts about a sample, and not samples themselves.
const mostFactsBesideVectors = 3;

async function readAs(grid: Grid, columns: Columns, job: ReadJob): Promise<Contents> {
  const asSamples = await job.backend.perform(withVectors(columns));
  const long = asSamples.vectors ? undefined : await readLongForm({ ...grid, columns }, job);
  if (long) return long;
  await job.backend.breathe();
  const isOfVectors =
    asSamples.vectors !== undefined &&
    !job.options.transpose &&
    columns.kinds.filter((kind) => kind === 'number').length <= mostFactsBesideVectors;
  return !isOfVectors && isTransposed(columns, job)
    ? readFeatureRows({ ...grid, columns }, job)
    : readSampleRows({ ...grid, columns: asSamples }, job);
}

/** Finds what each row and column of a grid is, and reads it. */
export async function readGrid(grid: Grid, job: ReadJob): Promise<Contents> {
  let columns = await job.backend.perform(describeColumns(grid.source.name, grid.heading));
  const earlierNotes = job.notes.length;
  for (;;) {
    try {
      return await readAs(grid, columns, job);
    } catch (error) {
      if (!(error instanceof LateWords)) throw error;
      const id = job.options.id === false ? undefined : error.idPlace(columns);
      const worded = (job.options.fields && error.emptyPlace(columns)) ?? id;
      if (worded === undefined || columns.kinds[worded] === 'text') throw error.refusal;
      columns = withTextAt(columns, worded);
      job.notes.length = earlierNotes;
    }
  }
}
