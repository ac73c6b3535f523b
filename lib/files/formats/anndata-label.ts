// Which column of AnnData's table of cells holds their classes.
import { describe } from '../../core/errors.js';
import { listNames } from '../../core/printable.js';
import { option } from '../file-errors.js';
import { placeOf } from '../layout/choose-columns.js';
import { otherLabels } from '../layout/guess-roles.js';
import { labelName, likelyLabelName, subjectName } from '../layout/names.js';
import type { ReadJob } from '../read-job.js';
import type { Frame } from './anndata-frame.js';

const cellTypeName = /^(?:cell[ _.]?(?:types?|ontology[ _.]class|labels?)|annotations?)$/i;
/** How the cells were handled, which is seldom what is to be learnt. */
const handlingName =
  /^(?:batch|library|lane|plate|well|run|replicate|channel|orig\.ident)(?:[ _.]?id)?$/i;

/** The columns of a few recurring words. */
async function findClassColumns(
  obs: Frame,
  names: string[],
  { backend }: ReadJob,
): Promise<string[]> {
  const found: string[] = [];
  for (const name of names) {
    if (subjectName.test(name) || handlingName.test(name) || !(await obs.isWorded(name))) continue;
    const cells = await obs.cells(name);
    const most = Math.min(2 ** 12, Math.max(2, cells.length / 2));
    const different = new Set<string | undefined>();
    await backend.forEach(
      cells.length,
      16,
      (i) => different.size <= most + 1 && different.add(cells[i]),
    );
    different.delete(undefined);
    if (different.size > 1 && different.size <= most) found.push(name);
  }
  return found;
}

/** The likeliest of the `free` columns, unless several are equally likely. */
export async function guessLabelColumn(
  obs: Frame,
  free: string[],
  job: ReadJob,
): Promise<string | undefined> {
  const { notes, training } = job;
  const { labelName: trainedName, sheetLabelName } = training?.layout ?? {};
  const trained = placeOf(trainedName ?? sheetLabelName, free);
  if (trained !== undefined) return free[trained];
  const classColumns = await findClassColumns(obs, free, job);
  const found =
    [
      free.filter((name) => labelName.test(name)),
      classColumns.filter((name) => cellTypeName.test(name)),
      classColumns.filter((name) => likelyLabelName.test(name)),
      classColumns,
    ].find((names) => names.length > 0) ?? [];
  if (found.length > 1)
    notes.push(
      `The labels could be in ${listNames(found, 12)} of obs. To choose, pass ${option('label')}.`,
    );
  if (found.length !== 1) return undefined;
  notes.push(`The labels are in column ${describe(found[0])} of obs.`);
  const rivals = classColumns.filter((name) => name !== found[0]);
  if (rivals.length > 0) notes.push(otherLabels(rivals));
  return found[0];
}
