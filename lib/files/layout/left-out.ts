import { counted, listNames } from '../../core/printable.js';
import { badFile, option } from '../file-errors.js';
import type { ReadJob } from '../read-job.js';
import { columnTitle, namesAt } from './columns.js';
import { holdsProse } from './field-columns.js';
import { idName, joinedIdName, subjectName } from './names.js';
import type { Columns, Roles } from './table-shape.js';

const passFields =
  "pass fields: 'auto' (--fields auto), which the tasks auto, multilabel and regression take";

/** Says which of the columns that no option names have no role, and why. */
export function noteLeftOut(columns: Columns, unused: number[], roles: Roles, job: ReadJob): void {
  const { notes, options, training } = job;
  const worded = unused.filter((j) => columns.kinds[j] === 'text');
  const list = (places: number[]): string => listNames(namesAt(columns, places));
  if (
    roles.features.length === 0 &&
    roles.text === undefined &&
    !roles.fields?.length &&
    worded.length > 0 &&
    !training &&
    columns.width > 1
  ) {
    throw badFile(
      columns.file,
      `no column is left to be a feature, and there is text in ${counted(worded.length, 'column')}: ${list(worded)}. Features must be numbers; for a column of sentences, pass ${option('text')}. For categories, ${passFields}.`,
    );
  }
  if (training || roles.text !== undefined || options.features || options.fields) {
    const isBesideTexts = !training && roles.text !== undefined;
    const remedy = isBesideTexts ? ` To learn from these too, ${passFields}.` : '';
    if (unused.length > 0) notes.push(`Not used as features: ${list(unused)}.${remedy}`);
  } else {
    const others = unused.filter((j) => columns.kinds[j] !== 'text');
    if (others.length > 0)
      notes.push(
        `Not used as features: ${list(others)}. To choose the features, pass ${option('features')}.`,
      );
    if (worded.length > 0)
      notes.push(
        `Left out ${counted(worded.length, 'column')} of text, since features are numbers: ${list(worded)}. To learn from categories and texts too, ${passFields}.`,
      );
    else if (roles.id !== undefined && options.id === undefined && holdsProse(columns, roles.id))
      notes.push(`To learn from the texts in ${columnTitle(columns, roles.id)}, ${passFields}.`);
  }
  const patterns = options.fields ? [subjectName, idName, joinedIdName] : [subjectName];
  const repeating = unused.find(
    (j) =>
      patterns.some((name) => name.test(columns.names?.[j] ?? '')) &&
      !columns.traits(j).distinct &&
      !holdsProse(columns, j),
  );
  if (repeating !== undefined && !training && options.groups === undefined)
    notes.push(
      `The ids in ${columnTitle(columns, repeating)} repeat. To hold such rows out together, pass ${option('groups')}.`,
    );
}
