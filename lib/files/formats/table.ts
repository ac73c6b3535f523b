import { findHeading } from '../layout/header.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import { readGrid } from '../table/read-grid.js';
import { sampleTable } from '../table/sample.js';
import { textGrid } from '../table/text-grid.js';
import { orangeHeading } from './orange.js';

/** CSV, TSV and their kin. */
export async function readTable(source: Source, job: ReadJob): Promise<Contents> {
  const sample = await sampleTable(source, job, { holds: 'data' });
  const heading = orangeHeading(sample, job) ?? findHeading(source.name, sample, job);
  return readGrid(textGrid(source, sample.delimiter, heading, job), job);
}
