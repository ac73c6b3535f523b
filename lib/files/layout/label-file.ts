// Labels that come in a file of their own.
import { describe } from '../../core/errors.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { Contents, LabelledIds, ReadJob } from '../read-job.js';
import { badFile, listNames, option } from '../file-errors.js';
import { npyMagic } from '../formats/npy-header.js';
import { readNpyLabels } from '../formats/npy.js';
import { findLabels } from './find-labels.js';
import { classLabels, listed, requireLabel } from './label-values.js';
import { openSource, type Source, startOf } from '../source.js';
import { raggedRow } from './header.js';
import { findColumn, isTellingName, placesOf } from './names.js';
import { type Row, RowParser, trimmed } from '../table/records.js';
import { sampleTable } from '../table/sample.js';
import { eachLine } from '../text/lines.js';

export interface LabelFile {
  /** The ids that it has labels for, if it has ids. */
  ids?: LabelledIds;
  hasGroups?: boolean;
  /** The labels of the data's rows. */
  labelsFor(
    data: Pick<Contents, 'ids'> & { X: { rows: number } },
  ): Promise<Pick<Contents, 'y' | 'groups'>>;
}

function* dropEmptyColumns(path: string, rows: Row[], width: number): Steps {
  const isUsed = new Uint8Array(width);
  yield* eachIndex(rows.length, 16 * width, (i) => {
    if (rows[i].cells.length !== width) throw raggedRow(path, rows[i], width);
    rows[i].cells.forEach((cell, j) => (isUsed[j] |= Number(cell !== '')));
  });
  if (!isUsed.includes(0)) return;
  yield* eachIndex(rows.length, 16 * width, (i) => {
    rows[i].cells = rows[i].cells.filter((_, j) => isUsed[j]);
  });
}

async function readRows(source: Source, job: ReadJob): Promise<Row[]> {
  const path = source.name;
  const options = { encoding: job.options.encoding };
  const sample = await sampleTable(source, { ...job, options, notes: [] }, false);
  const parser = new RowParser(path, sample.delimiter);
  const rows: Row[] = [];
  await eachLine(source, options, (text, line) => {
    const row = line < sample.rows[0].line ? undefined : parser.push(text, line);
    if (row) rows.push(trimmed(row));
  });
  parser.end();
  // R leaves the column of row names out of the header.
  if (rows.length > 1 && rows[0].cells.length === sample.width - 1) rows[0].cells.unshift('');
  await job.backend.perform(dropEmptyColumns(path, rows, sample.width));
  return rows;
}

function* labelPlace(path: string, names: string[], { options }: ReadJob): Steps<number> {
  const width = names.length;
  if (options.label) return findColumn(options.label, 'label', { file: path, names, width });
  const { found, isSure } = yield* findLabels([...names.keys()], (j) => ({ name: names[j] }), {
    search: 'sheet',
  });
  if (isSure) return found[0];
  // Beside its ids, a file of two columns has nothing but the labels.
  if (width <= 2) return width - 1;
  throw badFile(path, `it has ${width} columns. Name that of the labels with ${option('label')}.`);
}

function requireOneEach(count: number, rows: number, path: string): void {
  if (count === rows) return;
  throw badFile(
    path,
    `it has ${count} labels, and the data has ${rows} rows. Give one label a row; or, if the data has a feature a row, pass ${option('transpose', true)}.`,
  );
}

/** The first row of each id, and the first row that repeats an id. */
function* indexById(rows: Row[], idPlace: number): Steps<{ byId: Map<string, Row>; repeat?: Row }> {
  const byId = new Map<string, Row>();
  let repeat: Row | undefined;
  yield* eachIndex(rows.length, 64, (i) => {
    const id = rows[i].cells[idPlace];
    if (byId.has(id)) repeat ??= rows[i];
    else byId.set(id, rows[i]);
  });
  return { byId, repeat };
}

function* joinById(path: string, byId: Map<string, Row>, ids: string[]): Steps<Row[]> {
  const rows: Row[] = [];
  const missing: string[] = [];
  yield* eachIndex(ids.length, 64, (i) => {
    const row = byId.get(ids[i]);
    if (row) rows.push(row);
    else missing.push(ids[i]);
  });
  if (missing.length === 0) return rows;
  const problem = `there is no label for ${listNames(missing)}. Add them, and check that both files spell the ids alike.`;
  throw badFile(path, problem);
}

async function readTextLabels(source: Source, job: ReadJob): Promise<LabelFile> {
  const { name: path } = source;
  const { backend, notes } = job;
  const all = await readRows(source, job);
  const [first, rest] = [all[0], all.slice(1)];
  const place = await backend.perform(labelPlace(path, first.cells, job));
  const idPlace = Number(place === 0);
  const { groups: groupsName } = job.options;
  const groupsPlace =
    typeof groupsName === 'string' ? placesOf(groupsName, first.cells).at(0) : undefined;
  const top = first.cells[place];
  const couldBeHeader = !rest.some(({ cells }) => cells[place] === top);
  const isHeader =
    groupsPlace !== undefined ||
    first.cells.includes('') ||
    (couldBeHeader && first.cells.some(isTellingName));
  const index =
    first.cells.length > 1
      ? await backend.perform(indexById(isHeader ? rest : all, idPlace))
      : undefined;
  const choose = async ({ X, ids }: Parameters<LabelFile['labelsFor']>[0]): Promise<Row[]> => {
    if (index && ids) {
      if (index.repeat) {
        const { line, cells } = index.repeat;
        throw badFile(
          `${path}, line ${line}`,
          `the id ${describe(cells[idPlace])} comes twice. Keep one.`,
        );
      }
      notes.push(`The labels in ${path} were joined by id.`);
      return backend.perform(joinById(path, index.byId, ids));
    }
    const rows = isHeader || (couldBeHeader && rest.length === X.rows) ? rest : all;
    if (rows === rest) notes.push(`The first row of ${path} is a header.`);
    requireOneEach(rows.length, X.rows, path);
    if (index)
      notes.push(`The data has no ids, so the labels in ${path} were taken in their order.`);
    return rows;
  };
  return {
    ids: index?.byId,
    hasGroups: groupsPlace !== undefined,
    async labelsFor(data) {
      const rows = await choose(data);
      const cellAt = (i: number): string =>
        requireLabel(rows[i].cells[place], () => `${path}, line ${rows[i].line}`);
      const y = await backend.perform(
        classLabels(await backend.perform(listed(rows.length, cellAt)), path, job),
      );
      return groupsPlace === undefined
        ? { y }
        : { y, groups: rows.map(({ cells }) => cells[groupsPlace]) };
    },
  };
}

export async function readLabelFile(path: string, job: ReadJob): Promise<LabelFile> {
  const source = await openSource(path, job, true);
  if ((await startOf(source, 6)).toString('latin1', 0, 6) !== npyMagic)
    return readTextLabels(source, job);
  const y = await readNpyLabels(source, job);
  return {
    labelsFor({ X }) {
      requireOneEach(y.length, X.rows, path);
      return Promise.resolve({ y });
    },
  };
}
