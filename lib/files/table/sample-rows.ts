// A table with a sample a row.
import type { Steps } from '../../core/steps.js';
import { columnTitle } from '../layout/columns.js';
import { withFields, wordedPlaces } from '../layout/field-values.js';
import { labelListsIn, withLabelLists } from '../layout/label-lists.js';
import {
  classOf,
  groupIds,
  labelsIn,
  listed,
  withLabels,
  withMeasurements,
} from '../layout/label-values.js';
import { assignRoles } from '../layout/roles.js';
import type { Columns, Roles } from '../layout/table-shape.js';
import { featureNamesAt } from '../layout/vector-columns.js';
import { weightsIn } from '../layout/weight-values.js';
import type { Contents, ReadJob } from '../read-job.js';
import { readBody, rowTitle, type Table } from './body.js';
import { FieldCollector } from './field-collector.js';
import { keptCell, type Row } from './records.js';

/** The id's column; or, where one level of an index repeats, all its levels. */
function idPlaces(columns: Columns, { id }: Roles, { options }: ReadJob): number[] {
  if (id === undefined) return [];
  const levels = columns.declared?.index ?? [];
  const isPart = options.id === undefined && levels.includes(id) && !columns.traits(id).distinct;
  return isPart && !options.labels ? [...levels] : [id];
}

function whereIs(columns: Columns, place: number): string {
  return `${columns.file}, ${columnTitle(columns, place)}`;
}

function* withLabelColumn(
  contents: Contents,
  cells: string[],
  columns: Columns,
  place: number,
  job: ReadJob,
): Steps<Contents> {
  const { declared, names } = columns;
  const where = whereIs(columns, place);
  const { layout: trained } = job.training ?? {};
  const stated = declared?.classNames?.get(place);
  // A model that was trained on the classes' numbers is given those.
  const usesNames = stated && (!trained || trained.textLabels || trained.namedClasses);
  const classNames = usesNames ? stated : stated && [];
  if (usesNames) job.notes.push("The classes are named by the file's metadata.");
  const { labels, naIsClass } = yield* labelsIn(cells, job, declared?.hasNulls);
  const layout = { ...contents.layout, naIsClass, namedClasses: usesNames ? true : undefined };
  const lists = yield* labelListsIn(labels, names?.[place] ?? '', job);
  if (lists) return yield* withLabelLists({ ...contents, layout }, lists, where, job, classNames);
  const named = classNames ? labels.map((code) => code && classOf(code, classNames)) : labels;
  return yield* withLabels({ ...contents, layout }, named, where, job, classNames !== undefined);
}

export async function readSampleRows(table: Table, job: ReadJob): Promise<Contents> {
  const { columns } = table;
  const { backend } = job;
  const roles = await backend.perform(assignRoles(columns, job));
  const label = job.labelUse === 'unused' ? undefined : roles.label;
  const places = [label, roles.groups, roles.weights, roles.text, ...idPlaces(columns, roles, job)];
  const worded = wordedPlaces(roles.fields);
  const others = [...places.filter((place) => place !== undefined), ...worded];
  const { X, collected, firstGap, foundDecimal } = await readBody(
    table,
    { features: roles.features, others },
    job,
    () => {
      const lists = places.map((place): string[] | undefined =>
        place === undefined ? undefined : [],
      );
      const fields = new FieldCollector(columns.file, worded);
      const take = (row: Row): boolean => {
        fields.take(row);
        lists.forEach((list, k) => list?.push(keptCell(row, places[k] ?? 0)));
        return true;
      };
      return { lists, fields, take };
    },
  );
  const [labels, groups, weights, texts, ...idParts] = collected.lists;
  const { idOfRow, hasNulls } = columns.declared ?? {};
  // Predictions have a column of ids only if the file has one.
  const takesUnstoredIds = job.options.id !== false && (!job.training || job.sheet !== undefined);
  const idAt =
    idParts.length > 1
      ? (i: number) => idParts.map((part) => part?.[i]).join('/')
      : idParts.length === 0 && takesUnstoredIds && idOfRow;
  const numbers = {
    X,
    ids: idAt ? await backend.perform(listed(X.rows, idAt)) : idParts.at(0),
    texts,
    groups: groups && (await backend.perform(groupIds(groups, job, hasNulls))),
    weights:
      weights &&
      (await backend.perform(
        weightsIn(
          weights,
          whereIs(columns, roles.weights ?? 0),
          job,
          foundDecimal ?? table.usualDecimal,
        ),
      )),
    featureNames: texts ? undefined : featureNamesAt(columns, roles.features),
    firstGap,
    layout: { ...roles.layout, foundDecimal },
  };
  const { cells, lines } = collected.fields;
  const found = {
    columns,
    fields: roles.fields,
    cells,
    rowTitle: (i: number) => rowTitle(table, { line: lines[i] }),
  };
  const contents = await backend.perform(withFields(numbers, found, job));
  if (label === undefined || !labels) return contents;
  if (job.options.measurement) {
    const [where, mark] = [whereIs(columns, label), foundDecimal ?? table.usualDecimal];
    return backend.perform(withMeasurements(contents, labels, where, job, mark));
  }
  return backend.perform(withLabelColumn(contents, labels, columns, label, job));
}
