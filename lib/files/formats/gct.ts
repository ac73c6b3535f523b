// GCT 1.2 and 1.3: a version, the sizes, and a table with a feature a row.
import { badFile } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import { readGrid } from '../table/read-grid.js';
import { tabbedHeading } from '../table/sample.js';
import { textGrid } from '../table/text-grid.js';
import { firstLines } from '../text/lines.js';

const headerLine = 3;

export async function readGct(source: Source, job: ReadJob): Promise<Contents> {
  const [version = '', sizes = ''] = await firstLines(source, job.options.encoding);
  if (!/^#1\.[23]\s*$/.test(version) || !/^\d+\s+\d+(\s+\d+\s+\d+)?\s*$/.test(sizes))
    throw badFile(
      source.name,
      'a GCT file starts with a line "#1.2" or "#1.3", and a line of sizes. Correct them.',
    );
  // Version 1.2 always has one column of descriptions.
  const [features, samples, featureFacts = 1, sampleFacts = 0] = sizes
    .trim()
    .split(/\s+/)
    .map(Number);
  const heading = await tabbedHeading(source, headerLine, job);
  if (heading.width !== 1 + featureFacts + samples) {
    const problem = `it promises ${samples} samples, and has ${heading.width - 1 - featureFacts}. Correct the count.`;
    throw badFile(`${source.name}, line ${headerLine}`, problem);
  }
  const notFeatures = Array.from({ length: featureFacts }, (_, k) => k + 1);
  const declared = { transposed: true, id: 0, notFeatures, sampleFacts };
  return readGrid(
    textGrid(source, '\t', { ...heading, declared }, job, { rows: features + sampleFacts }),
    job,
  );
}
