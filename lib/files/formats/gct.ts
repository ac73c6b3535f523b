// GCT 1.2 and 1.3: a version, the sizes, and a table with a feature a row.
import { badFile } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import type { Grid } from '../table/grid.js';
import { readGrid } from '../table/read-grid.js';
import type { Row } from '../table/records.js';
import { tabbedHeading } from '../table/sample.js';
import { textGrid } from '../table/text-grid.js';
import { firstLines } from '../text/lines.js';

const headerLine = 3;
// What cmapPy and Morpheus write for a fact that is unknown. Among the values, −666 is a number.
const unknownFact = /^\s*(?:-666(?:\.0*)?|na)\s*$/;

function withGaps({ line, cells }: Row): Row {
  return { line, cells: cells.map((cell, j) => (j > 0 && unknownFact.test(cell) ? '' : cell)) };
}

/** Empties the unknown facts in the first `count` rows, which describe the samples. */
function withFactGaps(grid: Grid, count: number): Grid {
  const body = grid.heading.body.map((row, i) => (i < count ? withGaps(row) : row));
  const eachRow: Grid['eachRow'] = (wanted, visit) => {
    let seen = 0;
    return grid.eachRow(wanted, (row) => {
      const facts = seen++ < count ? withGaps(row.whole()) : undefined;
      visit(facts ? { ...facts, isParsed: false, whole: () => facts } : row);
    });
  };
  return { ...grid, heading: { ...grid.heading, body }, eachRow };
}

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
  const declared = { transposed: true, id: 0, notFeatures, sampleFacts, countsSamples: true };
  const promised = { rows: features + sampleFacts };
  const grid = textGrid(source, '\t', { ...heading, declared }, job, promised);
  return readGrid(withFactGaps(grid, sampleFacts), job);
}
