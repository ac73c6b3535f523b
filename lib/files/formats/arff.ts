import { describe } from '../../core/errors.js';
import { listNames } from '../../core/printable.js';
import { badFile, option } from '../file-errors.js';
import { Growing, GrowingSparse } from '../growing.js';
import { columnTitle } from '../layout/columns.js';
import { withFields, wordedPlaces } from '../layout/field-values.js';
import { raggedRow } from '../layout/header.js';
import { groupIds, labelIn, withLabels } from '../layout/label-values.js';
import { idName } from '../layout/names.js';
import { assignRoles } from '../layout/roles.js';
import { weightsIn } from '../layout/weight-values.js';
import type { Columns } from '../layout/table-shape.js';
import type { Contents, Gap, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import { FieldCollector } from '../table/field-collector.js';
import { detached } from '../text/detached.js';
import { eachLine } from '../text/lines.js';
import { isGap, isNumber, parseDecimal, valueProblem } from '../text/numbers.js';
import {
  type Attribute,
  bracedItems,
  denseItems,
  quote,
  readArffHeader,
  splitWords,
  unquote,
} from './arff-syntax.js';
import { findLabelAttributes } from './mulan.js';

function columnsOf(file: string, attributes: Attribute[], taken: number[]): Columns {
  return {
    file,
    taken,
    labelLast: true,
    declared: {
      dates: [...attributes.keys()].filter((j) => attributes[j].type === 'date'),
      hasNulls: true,
    },
    width: attributes.length,
    names: attributes.map(({ name }) => name),
    kinds: attributes.map(({ type, values }) =>
      type === 'string' || !values.every(isNumber) ? 'text' : 'number',
    ),
    traits(j) {
      const { type, name } = attributes[j];
      const isId = type === 'string' || (type === 'numeric' && idName.test(name));
      const discrete = isId || (type === 'nominal' && !idName.test(name));
      return {
        discrete,
        distinct: isId,
        isRowCounter: false,
        grouped: type === 'nominal',
        hasSentences: type === 'string' && !idName.test(name),
      };
    },
    cellsOf: () => [],
  };
}

/** The cells of a sparse row by place, with the omitted ones that `needed` lists. */
function sparseCells(
  text: string,
  attributes: Attribute[],
  needed: number[],
  where: string,
): [number, string][] {
  const items = bracedItems(text);
  if (!items) {
    const problem =
      'the row must end with its }. Remove any weight, and check that it is not cut off.';
    throw badFile(where, problem);
  }
  const cells = new Map<number, string>();
  // Weka lets blanks stand for the commas.
  const pairsIn = (item: string): string[] => {
    const words = /^\d+\s+\S+\s+\d+\s/.test(item) ? splitWords(item) : [];
    if (words.length < 4 || words.length % 2 === 1) return [item];
    return words.flatMap((word, k) => (k % 2 === 0 ? [`${word} ${words[k + 1]}`] : []));
  };
  for (const item of items.flatMap(pairsIn)) {
    const match = /^(\d+)\s+(\S.*)$/.exec(item);
    const place = Number(match?.[1]);
    if (!match || place >= attributes.length || cells.has(place)) {
      const problem = `${describe(item)} must be a new index below ${attributes.length} and a value. Correct it.`;
      throw badFile(where, problem);
    }
    cells.set(place, match[2]);
  }
  // An omitted nominal value is the first that was declared.
  for (const j of needed) if (!cells.has(j)) cells.set(j, quote(attributes[j].values[0] ?? '0'));
  return [...cells];
}

export async function readArff(source: Source, job: ReadJob): Promise<Contents> {
  const { name: file } = source;
  const header = await readArffHeader(source, job.options.encoding);
  const { attributes, dataLine } = header;
  const labelPlaces = await findLabelAttributes(file, header, job);
  const columns = columnsOf(file, attributes, labelPlaces);
  const single = labelPlaces.length > 0 ? { label: false as const } : {};
  const roles = await job.backend.perform(
    assignRoles(columns, { ...job, options: { ...job.options, ...single } }),
  );
  const { features, id } = roles;
  const label = job.labelUse === 'unused' ? undefined : roles.label;
  const tags = job.labelUse === 'unused' || job.options.label === false ? [] : labelPlaces;
  const date = features.concat(label ?? []).find((j) => attributes[j].type === 'date');
  if (date !== undefined) {
    const problem = `the attribute is a date. Turn it into a number, or leave it out with ${option('ignore')}.`;
    throw badFile(`${file}, ${columnTitle(columns, date)}`, problem);
  }
  const featureAt = new Map(features.map((j, k) => [j, k]));
  const tagAt = new Map(tags.map((j, k) => [j, k]));
  const declared = attributes.map(({ type, values }) => type === 'nominal' && new Set(values));
  const worded = wordedPlaces(roles.fields);
  const needed = [...features, ...tags]
    .filter((j) => parseDecimal(attributes[j].values[0] ?? '0') !== 0)
    .concat(
      label ?? [],
      id ?? [],
      roles.groups ?? [],
      roles.weights ?? [],
      roles.text ?? [],
      worded,
    );

  const dense = new Growing<Float64Array>(Float64Array, source);
  const [sparse, Y] = [new GrowingSparse(source), new GrowingSparse(source)];
  const [ids, groups, weights, texts]: string[][] = [[], [], [], []];
  const fieldCells = new FieldCollector(file, worded);
  const isWorded = new Set(worded);
  const labels: (string | undefined)[] = [];
  let firstGap: Gap | undefined;
  let rows = 0;
  let isSparse: boolean | undefined;
  await eachLine(source, { ...job.options, notes: job.notes }, (whole, line) => {
    const text = whole.trim();
    if (line <= dataLine || text === '' || text.startsWith('%')) return;
    const items = text.startsWith('{') ? undefined : denseItems(text, attributes.length);
    if (items && items.length !== attributes.length)
      throw raggedRow(file, { line, cells: items }, attributes.length);
    isSparse ??= !items;
    const start = isSparse ? 0 : dense.extend(features.length);
    const cells =
      items?.entries() ?? sparseCells(text, attributes, needed, `${file}, line ${line}`);
    const words: string[] = [];
    for (const [j, item] of cells) {
      const cell = unquote(item);
      const where = (): string => `${file}, line ${line}, ${columnTitle(columns, j)}`;
      const [feature, tag, values] = [featureAt.get(j), tagAt.get(j), declared[j]];
      if (j === roles.groups) groups.push(detached(cell));
      if (j === roles.weights) weights.push(detached(cell));
      if (j === roles.text) texts.push(detached(cell));
      if (j === id) ids.push(detached(cell));
      if (feature === undefined && tag === undefined && j !== label && !isWorded.has(j)) continue;
      if (values && item !== '?' && !values.has(cell)) {
        const problem = `${describe(cell)} is not one of the declared ${listNames([...values])}. Correct it.`;
        throw badFile(where(), problem);
      }
      if (isWorded.has(j)) {
        words[j] = item === '?' ? '' : cell;
        continue;
      }
      if (j === label) {
        labels.push(values && item !== '?' && cell ? detached(cell) : labelIn(detached(cell)));
        continue;
      }
      const value = parseDecimal(cell);
      if (tag !== undefined && value !== 0 && value !== 1)
        throw badFile(where(), `a label must be 0 or 1, but is ${describe(cell)}. Correct it.`);
      if (Number.isNaN(value)) {
        if (!isGap(cell)) throw badFile(where(), valueProblem(cell));
        firstGap ??= { where: where(), cell };
      }
      if (feature !== undefined && !isSparse) dense.items[start + feature] = value;
      else if (value !== 0) (tag === undefined ? sparse : Y).add(feature ?? tag ?? 0, value);
    }
    fieldCells.take({ line, cells: words });
    sparse.endRow();
    Y.endRow();
    rows++;
  });

  const namesOf = (places: number[]): string[] => places.map((j) => attributes[j].name);
  const cols = features.length;
  const numbers: Contents = {
    X: isSparse && cols > 0 ? sparse.finish(cols) : { rows, cols, data: dense.finish() },
    featureNames: roles.text === undefined ? namesOf(features) : undefined,
    texts: roles.text === undefined ? undefined : texts,
    ids: id === undefined ? undefined : ids,
    groups:
      roles.groups === undefined ? undefined : await job.backend.perform(groupIds(groups, job)),
    weights:
      roles.weights === undefined
        ? undefined
        : await job.backend.perform(
            weightsIn(weights, `${file}, ${columnTitle(columns, roles.weights)}`, job),
          ),
    firstGap,
    layout: roles.layout,
  };
  const rowTitle = (i: number): string => `${file}, line ${fieldCells.lines[i]}`;
  const found = { columns, fields: roles.fields, cells: fieldCells.cells, rowTitle };
  const contents = await job.backend.perform(withFields(numbers, found, job));
  if (tags.length > 0) return { ...contents, Y: Y.finish(tags.length), labelNames: namesOf(tags) };
  if (label === undefined) return contents;
  const where = `${file}, ${columnTitle(columns, label)}`;
  return job.backend.perform(withLabels(contents, labels, where, job, declared[label] !== false));
}
