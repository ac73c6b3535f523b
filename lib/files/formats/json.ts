// Records in JSON: one a line, all in one array, or in one object as a table.
import { messageOf, tooLarge } from '../../core/errors.js';
import { isList, isRecord } from '../../core/options.js';
import { badFile } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import { readGrid } from '../table/read-grid.js';
import { type Numbered, recordGrid } from '../table/record-grid.js';
import { linesOf, piecesOf } from '../text/lines.js';
import { JsonSplitter } from './json-splitter.js';
import { rowsOfTable } from './json-table.js';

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

/** A record, with the text that it was parsed from. */
type Written = Numbered & { text: string };

function holdsRows(record: unknown): boolean {
  const isNested = (value: unknown): boolean => isRecord(value) || isList(value);
  const isRows = (field: unknown): boolean =>
    Array.isArray(field) && field.length > 1 && field.every(isNested);
  return isRecord(record) && Object.values(record).some(isRows);
}

/** The rows of a file's only object, if that is a table and no single sample. */
function rowsWithin(
  { record, text }: Written,
  file: string,
  { training }: ReadJob,
): Numbered[] | undefined {
  // A model of nested objects has features such as "a.x", and takes one such object as a sample.
  const paths = Object.keys(isRecord(record) ? record : {}).map((key) => `${key}.`);
  const firstFeature = training?.featureNames?.at(0);
  if (paths.some((path) => firstFeature?.startsWith(path))) return undefined;
  const rows = rowsOfTable(record, text, (marked) => parseRecord(marked, file, 'Correct it'));
  if (rows || training || !holdsRows(record)) return rows;
  throw badFile(
    file,
    `this is one JSON object with a whole table somewhere inside. Write an array with an object for each row, as pandas does with to_json(orient='records').`,
  );
}

async function readRecords(
  source: Source,
  records: () => AsyncIterable<Written[]>,
  job: ReadJob,
): Promise<Contents> {
  const first: Written[] = [];
  for await (const some of records()) if (first.push(...some.slice(0, 2)) > 1) break;
  const rows = first.length === 1 ? rowsWithin(first[0], source.name, job) : undefined;
  if (!rows) return readGrid(await recordGrid(source, 'line', records, job), job);
  job.notes.push('The file is one JSON object, and was read as a table that pandas wrote.');
  const eachRow = async function* (): AsyncGenerator<Numbered[]> {
    for (const row of rows) {
      await job.backend.breathe();
      yield [row];
    }
  };
  return readGrid(await recordGrid(source, 'row', eachRow, job), job);
}

export function readJsonLines(source: Source, job: ReadJob): Promise<Contents> {
  const remedy = 'Write one whole object a line';
  async function* records(): AsyncGenerator<Written[]> {
    let line = 0;
    for await (const { lines } of linesOf(source, { ...job.options, notes: job.notes })) {
      yield lines.flatMap((text) => {
        line++;
        return text.trim() === ''
          ? []
          : [{ line, text, record: parseRecord(text, `${source.name}, line ${line}`, remedy) }];
      });
    }
  }
  return readRecords(source, records, job);
}

/** An array of records; or objects one after another, each on any number of lines, as jq prints them. */
export function readJson(source: Source, job: ReadJob): Promise<Contents> {
  async function* records(): AsyncGenerator<Written[]> {
    const splitter = new JsonSplitter(source.name);
    for await (const piece of piecesOf(source, { ...job.options, notes: job.notes })) {
      yield splitter.push(piece).map(({ line, text }) => ({
        line,
        text,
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
