// A transposed table: a feature a row, and a sample a column.
import { nameMatcher } from '../layout/choose-columns.js';
import { classesInHeader } from '../layout/class-header.js';
import { groupIds, labelsIn, withLabels } from '../layout/label-values.js';
import { type FactRow, RowRoles } from '../layout/row-roles.js';
import { findSampleColumns } from '../layout/sample-columns.js';
import { weightsIn } from '../layout/weight-values.js';
import type { Contents, ReadJob } from '../read-job.js';
import { transposed } from '../rearrange.js';
import { isNumber } from '../text/numbers.js';
import { readBody, rowTitle, type Table } from './body.js';

/** The header as a row of classes, if it repeats them or the label is named by its corner. */
function classHeader(
  { columns, heading }: Table,
  samples: number[],
  id: number | undefined,
  job: ReadJob,
): FactRow | undefined {
  const { names } = columns;
  if (!names) return undefined;
  const name = names[id ?? -1] ?? '';
  const label = job.options.label;
  const classes = classesInHeader(columns);
  if (!classes && !(label && nameMatcher(label)(name))) return undefined;
  return {
    line: heading.line ?? 1,
    name,
    number: 0,
    isText: true,
    cells: samples.map((j) => (classes ?? names)[j]),
  };
}

/** Here `label`, `groups` and `weights` name rows, and `id` the column that names the features. */
export async function readFeatureRows(table: Table, job: ReadJob): Promise<Contents> {
  const { columns } = table;
  const { backend } = job;
  const found = await backend.perform(findSampleColumns(columns, job));
  const { samples, id } = found;
  const body = await readBody(
    table,
    { features: samples, others: id === undefined ? [] : [id] },
    job,
    () => new RowRoles(columns, found, job),
  );
  const header = classHeader(table, samples, id, job);
  const { label, groups, weights, ids } = body.collected.finish(header);
  const { names } = columns;
  const rowName = (row?: FactRow): string | undefined =>
    row && (id === undefined ? String(row.number) : row.name);
  const contents = {
    X: await backend.perform(transposed(body.X)),
    // Class names would pass for ids that repeat.
    ids:
      ids?.cells ??
      (names && !(header && (label ?? job.training)) ? samples.map((j) => names[j]) : undefined),
    groups: groups && (await backend.perform(groupIds(groups.cells, job))),
    weights:
      weights &&
      (await backend.perform(
        weightsIn(
          weights.cells,
          rowTitle(table, weights),
          job,
          body.foundDecimal ?? table.usualDecimal,
        ),
      )),
    featureNames: id === undefined ? undefined : body.collected.featureNames,
    firstGap: body.firstGap,
    layout: {
      ...found.layout,
      foundDecimal: body.foundDecimal,
      numericHeader: (names && samples.every((j) => isNumber(names[j]))) || undefined,
      labelName: rowName(label),
      groupsRow: rowName(groups),
      weightsName: rowName(weights),
    },
  };
  if (!label) return contents;
  const { labels, naIsClass } = await backend.perform(labelsIn(label.cells, job));
  const layout = { ...contents.layout, naIsClass };
  return backend.perform(withLabels({ ...contents, layout }, labels, rowTitle(table, label), job));
}
