import { hasCode } from '../../core/errors.js';
import type { Label } from '../../core/labels.js';
import { denseRow, isSparse } from '../../core/matrix.js';
import { counted, listNames } from '../../core/printable.js';
import { finish } from '../../core/steps.js';
import type { Dataset, FieldValue } from '../../files/dataset.js';
import { describeFormats } from '../../files/formats/list.js';
import { countGaps } from '../../files/gaps.js';
import { inMemory } from '../../files/in-memory.js';
import type { Values } from '../../methods/flags.js';
import type { Command } from '../command.js';
import { type LoadedData, readData, readingHelp } from '../data.js';
import { aligned, type Session } from '../session.js';

const shown = { rows: 5, features: 6, classes: 20, characters: 60 };

/** Without commas, since scripts read these sizes. */
const sized = (count: number, noun: string): string => counted(count, noun).replaceAll(',', '');

const isGap = (value: FieldValue): boolean => value === null || Number.isNaN(value);

function gapsIn({ X, records }: Dataset): number {
  if (!records) return finish(countGaps(X)).count;
  return records.reduce((sum, record) => sum + Object.values(record).filter(isGap).length, 0);
}

function countClasses(y: readonly Label[]): { label: Label; rows: number }[] {
  const counts = new Map<Label, number>();
  for (const label of y) counts.set(label, (counts.get(label) ?? 0) + 1);
  return [...counts].map(([label, rows]) => ({ label, rows }));
}

interface FirstRow {
  id?: string;
  label?: Label;
  group?: string;
  weight?: number;
  text?: string;
  values: FieldValue[];
}

function firstRowsOf(
  { X, ids, y, groups, weights, texts, records }: Dataset,
  names: string[] = [],
): FirstRow[] {
  return Array.from({ length: Math.min(X.rows, shown.rows) }, (_, i) => ({
    id: ids?.[i],
    label: y?.[i],
    group: groups?.[i],
    weight: weights?.[i],
    text: texts?.[i].slice(0, shown.characters),
    values: records
      ? names.slice(0, shown.features).map((name) => records[i][name])
      : [...denseRow(X, i, Math.min(X.cols, shown.features))],
  }));
}

function written(value: FieldValue): string | number {
  if (isGap(value)) return 'gap';
  return typeof value === 'number'
    ? Number(value.toPrecision(7))
    : String(value).slice(0, shown.characters);
}

function firstRowsTable(rows: FirstRow[], featureNames?: string[]): string[] {
  const parts = (['id', 'label', 'group', 'weight', 'text'] as const).filter(
    (part) => rows[0][part] !== undefined,
  );
  const names = rows[0].values.map((_, j) => featureNames?.[j] ?? `#${j + 1}`);
  const body = rows.map((row) => [
    ...parts.map((part) => row[part] ?? ''),
    ...row.values.map(written),
  ]);
  return aligned([[...parts.map((part) => `(${part})`), ...names], ...body], parts.length);
}

/** Reads as training would. If that fails only for want of labels, the reason becomes a note. */
async function readLeniently(path: string, values: Values, session: Session): Promise<LoadedData> {
  const given = { missing: 'keep', ...values };
  try {
    return await readData(path, given, session);
  } catch (error) {
    if (!hasCode(error, 'BAD_FILE') || (values.label ?? values.labels) !== undefined) throw error;
    const data = await readData(path, { ...given, label: false }, session).catch(() => {
      throw error;
    });
    return { ...data, notes: [...data.notes, `Training would stop at ${error.message}`] };
  }
}

export const inspect: Command = {
  name: 'inspect',
  summary: 'show how a file is read, without training',
  arguments: { '<data>': describeFormats() },
  flags: readingHelp,
  examples: ['inspect tumours.xlsx', 'inspect genes.tsv --labels samples.csv --json'],

  async run([path = ''], values, session) {
    const data = inMemory(await readLeniently(path, values, session));
    const { X, format, layout, records, labelNames, notes } = data;
    const featureNames = records ? layout.fieldNames : data.featureNames;
    const classes = data.y && !values.measurement ? countClasses(data.y) : undefined;
    const facts = {
      format,
      rows: X.rows,
      features: featureNames?.length ?? X.cols,
      sparse: isSparse(X),
      texts: data.texts !== undefined,
      fields: data.fields,
      transposed: layout.transpose ?? false,
      label: layout.sheetLabelName ?? layout.labelName,
      id: layout.idName,
      groups: data.groups && new Set(data.groups).size,
      gaps: gapsIn(data),
    };
    const tally = classes?.slice(0, shown.classes).map(({ label, rows }) => `${label} (${rows})`);
    const more = classes && classes.length > shown.classes ? ', …' : '';
    const described = {
      format: format + (facts.transposed ? ', with a feature a row' : ''),
      shape: facts.texts
        ? sized(X.rows, 'text')
        : `${sized(X.rows, 'row')} × ${sized(facts.features, records ? 'field' : 'feature')}${facts.sparse ? ', sparse' : ''}`,
      features: featureNames && listNames(featureNames),
      ids: data.ids && listNames(data.ids, 3),
      labels: labelNames ? listNames(labelNames) : data.y ? facts.label : 'none',
      classes: classes && `${classes.length}: ${tally?.join(', ') ?? ''}${more}`,
      groups: facts.groups,
      gaps: facts.gaps,
    };
    const known = Object.entries(described).flatMap(([name, value]) =>
      value === undefined || value === '' ? [] : [[name, value]],
    );
    const firstRows = firstRowsOf(data, featureNames);
    await session.print({
      json: { ...facts, classes, featureNames, labelNames, firstRows, notes, reading: layout },
      lines: [
        ...aligned(known),
        '',
        ...firstRowsTable(firstRows, featureNames),
        ...(notes.length > 0 ? ['', ...notes] : []),
      ],
    });
  },
};
