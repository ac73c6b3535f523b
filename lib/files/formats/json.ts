// Records in JSON: one a line, or all in one array.
import { messageOf, tooLarge } from '../../core/errors.js';
import { isList, isRecord } from '../../core/options.js';
import { badFile } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import { readGrid } from '../table/read-grid.js';
import { type Numbered, recordGrid } from '../table/record-grid.js';
import { linesOf, piecesOf } from '../text/lines.js';
import { JsonSplitter } from './json-splitter.js';

const stringOrNaN = /"(?:[^"\\]|\\.)*"|\bNaN\b/g;
const maxRecordLength = 2 ** 27;

function parseRecord(text: string, where: string, remedy: string): unknown {
  try {
    // Python writes NaN, which JSON lacks.
    const json = text.includes('NaN')
      ? text.replace(stringOrNaN, (found) => (found === 'NaN' ? 'null' : found))
      : text;
    return JSON.parse(json);
  } catch (error) {
    throw badFile(
      where,
      `this is not JSON (${messageOf(error).replace(/\s+/g, ' ')}). ${remedy}, and check that the file is not cut off.`,
    );
  }
}

/** Whether an object holds many rows, as pandas' `to_json` writes them unless told otherwise. */
function isWholeTable(record: unknown): boolean {
  if (!isRecord(record)) return false;
  const fields = Object.values(record);
  const isNested = (value: unknown): boolean => isRecord(value) || isList(value);
  const holdsRows = (field: unknown): boolean =>
    Array.isArray(field) && field.length > 1 && field.every(isNested);
  const keysOf = (field: unknown): string => (isRecord(field) ? Object.keys(field).join() : '');
  const keys = keysOf(fields[0]);
  const areAlike = keys.includes(',') && fields.every((field) => keysOf(field) === keys);
  return fields.some(holdsRows) || (fields.length > 1 && areAlike);
}

async function readRecords(
  source: Source,
  records: () => AsyncIterable<Numbered[]>,
  job: ReadJob,
): Promise<Contents> {
  const first: Numbered[] = [];
  for await (const some of records()) if (first.push(...some.slice(0, 2)) > 1) break;
  if (first.length === 1 && !job.training && isWholeTable(first[0].record))
    throw badFile(
      source.name,
      `this is one JSON object that holds a whole table. Write an array with an object for each row, as pandas does with to_json(orient='records').`,
    );
  return readGrid(await recordGrid(source, 'line', records, job), job);
}

export function readJsonLines(source: Source, job: ReadJob): Promise<Contents> {
  const remedy = 'Write one whole object a line';
  async function* records(): AsyncGenerator<Numbered[]> {
    let line = 0;
    for await (const { lines } of linesOf(source, { ...job.options, notes: job.notes })) {
      yield lines.flatMap((text) => {
        line++;
        return text.trim() === ''
          ? []
          : [{ line, record: parseRecord(text, `${source.name}, line ${line}`, remedy) }];
      });
    }
  }
  return readRecords(source, records, job);
}

/** An array of records; or objects one after another, each on any number of lines, as jq prints them. */
export function readJson(source: Source, job: ReadJob): Promise<Contents> {
  async function* records(): AsyncGenerator<Numbered[]> {
    const splitter = new JsonSplitter(source.name);
    for await (const piece of piecesOf(source, { ...job.options, notes: job.notes })) {
      yield splitter.push(piece).map(({ line, text }) => ({
        line,
        record: parseRecord(text, `${source.name}, line ${line}`, 'Correct this record'),
      }));
      if (splitter.unfinished.length > maxRecordLength)
        throw tooLarge(
          `${source.name} has a record of over ${maxRecordLength} characters, which is the limit. Write an array with an object for each row.`,
        );
    }
    splitter.end();
  }
  return readRecords(source, records, job);
}
