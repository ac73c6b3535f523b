import { describeColumns } from '../layout/columns.js';
import { isTransposed } from '../layout/orientation.js';
import type { Contents, ReadJob } from '../read-job.js';
import { readFeatureRows } from './feature-rows.js';
import type { Grid } from './grid.js';
import { readSampleRows } from './sample-rows.js';

/** Finds what each row and column of a grid is, and reads it. */
export async function readGrid(grid: Grid, job: ReadJob): Promise<Contents> {
  const columns = await job.backend.perform(describeColumns(grid.source.name, grid.heading));
  return (isTransposed(columns, job) ? readFeatureRows : readSampleRows)({ ...grid, columns }, job);
}
