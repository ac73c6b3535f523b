import { messageOf } from '../../core/errors.js';
import { badFile } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import { readGrid } from '../table/read-grid.js';
import { type Numbered, recordGrid } from '../table/record-grid.js';
import { linesOf } from '../text/lines.js';

const stringOrNaN = /"(?:[^"\\]|\\.)*"|\bNaN\b/g;

function parseLine(text: string, where: string): unknown {
  try {
    // Python writes NaN, which JSON lacks.
    const json = text.includes('NaN')
      ? text.replace(stringOrNaN, (found) => (found === 'NaN' ? 'null' : found))
      : text;
    return JSON.parse(json);
  } catch (error) {
    throw badFile(
      where,
      `this is not JSON (${messageOf(error)}). Write one whole object a line, and check that the file is not cut off.`,
    );
  }
}

export async function readJsonLines(source: Source, job: ReadJob): Promise<Contents> {
  async function* records(): AsyncGenerator<Numbered[]> {
    let line = 0;
    for await (const { lines } of linesOf(source, { ...job.options, notes: job.notes })) {
      yield lines.flatMap((text) => {
        line++;
        return text.trim() === ''
          ? []
          : [{ line, record: parseLine(text, `${source.name}, line ${line}`) }];
      });
    }
  }
  return readGrid(await recordGrid(source, 'line', records), job);
}
