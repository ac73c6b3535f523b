import { describe } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import type { Contents, ReadJob } from '../read-job.js';
import { badFile, option } from '../file-errors.js';
import { Growing } from '../growing.js';
import { classLabels, requireLabel } from '../layout/label-values.js';
import { transposed } from '../rearrange.js';
import type { Source } from '../source.js';
import { type Columns, columnTitle, describeColumns } from '../layout/columns.js';
import { CellReader } from '../table/decimal-mark.js';
import { findHeading, type Heading, raggedRow } from '../layout/header.js';
import { labelRulesFor } from '../layout/label-rules.js';
import { PlainLineReader } from '../table/plain-line.js';
import { type Row, RowParser } from '../table/records.js';
import { assignRoles, type Roles } from '../layout/roles.js';
import { isAside, sampleTable } from '../table/sample.js';
import { detached, eachLine } from '../text/lines.js';
import { isNumber } from '../text/numbers.js';

interface Table {
  source: Source;
  delimiter: string;
  heading: Heading;
  columns: Columns;
}

function placeOf({ source, columns }: Table, { line }: Row, place: number): string {
  return `${source.name}, line ${line}, ${columnTitle(columns, place)}`;
}

/**
 * Streams the rows into a matrix. `visit` sees each row first, and returns false to skip it. The
 * cells of the features may be absent from its `row`, but not from `whole()`.
 */
async function readBody(
  table: Table,
  { features, id, layout }: Roles & Pick<Contents, 'layout'>,
  job: ReadJob,
  visit: (row: Row, whole: () => Row) => boolean,
): Promise<Contents<Matrix>> {
  const { source, delimiter, heading, columns } = table;
  const { width, names } = heading;
  const parser = new RowParser(source.name, delimiter);
  const reader = new CellReader(job, delimiter);
  const values = new Growing<Float64Array>(Float64Array, source);
  const blanks = [...columns.kinds.keys()].filter((j) => columns.kinds[j] === 'blank');
  const ids: string[] = [];
  let rows = 0;
  const plain = new PlainLineReader(delimiter, width, features);
  const numbers = new Float64Array(features.length);
  const readCells = (row: Row): void => {
    features.forEach((place, k) => {
      numbers[k] = reader.read(row.cells[place]);
      if (Number.isNaN(numbers[k]))
        numbers[k] = reader.readWithCare(row.cells[place], () => placeOf(table, row, place));
    });
  };
  const parse = (text: string, line: number): Row | undefined => {
    const row = parser.push(text, line);
    if (!row || isAside(row, width)) return undefined;
    if (row.cells.length >= width && row.cells.slice(width).every((cell) => cell.trim() === ''))
      return row;
    throw raggedRow(source.name, row, width);
  };
  await eachLine(source, { ...job.options, notes: job.notes }, (text, line, pieces) => {
    if (line < heading.body[0].line) return;
    const others = parser.isInsideQuotes
      ? undefined
      : plain.read(text, pieces, reader.markCode, numbers);
    const row = others ? { line, cells: others } : parse(text, line);
    if (!row) return;
    const stray = blanks.find((j) => row.cells[j].trim() !== '');
    if (stray !== undefined) {
      const problem = 'the column is empty in the rows above. Fill it in, or remove it.';
      throw badFile(placeOf(table, row, stray), problem);
    }
    if (!visit(row, () => (others && parse(text, line)) ?? row)) return;
    if (!others) readCells(row);
    const start = values.extend(numbers.length);
    values.items.set(numbers, start);
    if (id !== undefined) ids.push(detached(row.cells[id].trim()));
    rows++;
  });
  parser.end();
  return {
    layout: { ...layout, foundDecimal: reader.end() },
    X: { rows, cols: features.length, data: values.finish() },
    ids: id === undefined ? undefined : ids,
    firstGap: reader.firstGap,
    featureNames: names && features.map((j) => names[j]),
  };
}

async function readSampleRows(table: Table, job: ReadJob): Promise<Contents> {
  const roles = await job.backend.perform(assignRoles(table.columns, job));
  const label = job.labelUse === 'unused' ? undefined : roles.label;
  const labels: string[] = [];
  const groups: string[] = [];
  const body = await readBody(table, roles, job, (row) => {
    if (roles.groups !== undefined) groups.push(detached(row.cells[roles.groups].trim()));
    if (label === undefined) return true;
    labels.push(detached(requireLabel(row.cells[label].trim(), () => placeOf(table, row, label))));
    return true;
  });
  const contents = roles.groups === undefined ? body : { ...body, groups };
  if (label === undefined) return contents;
  const where = `${table.source.name}, ${columnTitle(table.columns, label)}`;
  return { ...contents, y: await job.backend.perform(classLabels(labels, where, job)) };
}

/** Here `label` names a row, and `id` the column that names the features. */
async function readFeatureRows(table: Table, job: ReadJob): Promise<Contents> {
  const { label = job.training?.layout.labelName, labels: labelFile } = job.options;
  const options = { ...job.options, label: false as const, groups: undefined };
  const roles = await job.backend.perform(
    assignRoles(table.columns, { ...job, options, training: undefined }, 'features'),
  );
  const { id, features: samples } = roles;
  let labelRow: Row | undefined;
  let number = 0;
  const circumstances = { search: 'rows' } as const;
  const rules = labelRulesFor(circumstances);
  const isLabelRow = ({ cells }: Row, whole: () => Row): boolean => {
    const name = id === undefined ? '' : cells[id].trim();
    if (label) return [name.toLowerCase(), `${number}`].includes(String(label).toLowerCase());
    const isText = (): boolean => !isNumber(whole().cells[samples[0]]?.trim() ?? '');
    return rules.some((rule) => rule.fits({ name, isText }, circumstances));
  };
  const turned = await readBody(table, roles, job, (row, whole) => {
    number++;
    if (!isLabelRow(row, whole)) return true;
    if (labelRow) {
      const problem = `this row and line ${labelRow.line} could both hold the labels. Rename or remove one.`;
      throw badFile(`${table.source.name}, line ${row.line}`, problem);
    }
    labelRow = whole();
    return false;
  });
  const X = await job.backend.perform(transposed(turned.X));
  const contents = {
    X,
    ids: turned.featureNames,
    featureNames: turned.ids,
    firstGap: turned.firstGap,
    layout: { ...turned.layout, transpose: true },
  };
  const row = labelRow;
  if (!row && job.options.label) {
    const problem = `there is no row ${describe(label)} for ${option('label')}. Check its spelling.`;
    throw badFile(table.source.name, problem);
  }
  if (!row || label === false || labelFile || job.labelUse === 'unused') return contents;
  if (!label) job.notes.push(`The labels are in line ${row.line}.`);
  const labelName = id === undefined ? String(label) : row.cells[id].trim();
  const cells = samples.map((j) => requireLabel(row.cells[j].trim(), () => placeOf(table, row, j)));
  const where = `${table.source.name}, line ${row.line}`;
  return {
    ...contents,
    layout: { ...contents.layout, labelName },
    y: await job.backend.perform(classLabels(cells, where, job)),
  };
}

/** Whether the labels' ids are in the header, or a model's features down the first column. */
function isTurned({ names = [], body }: Heading, job: ReadJob): boolean {
  const { options, training, notes, labelledIds: ids } = job;
  const known = new Set(training?.featureNames);
  const isAcross = names.filter((name) => known.has(name)).length > known.size / 2;
  if (options.transpose !== undefined) return options.transpose && !(training && isAcross);
  const share = (cells: string[]): number =>
    cells.filter((cell) => ids?.has(cell)).length / Math.max(1, cells.length);
  if (share(names) <= 0.5 || share(body.map(({ cells }) => cells[0])) > 0.5) return false;
  notes.push("The labels' ids are in the header, so each row of the file is a feature.");
  return true;
}

/** CSV, TSV and their kin. */
export async function readTable(source: Source, job: ReadJob): Promise<Contents> {
  const sample = await sampleTable(source, job, true);
  const heading = findHeading(source.name, sample, job);
  const columns = await job.backend.perform(describeColumns(source.name, heading));
  const table = { source, delimiter: sample.delimiter, heading, columns };
  return isTurned(heading, job) ? readFeatureRows(table, job) : readSampleRows(table, job);
}
