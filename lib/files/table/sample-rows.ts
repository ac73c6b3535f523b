// A table with a sample a row.
import { columnTitle } from '../layout/columns.js';
import { groupIds, labelIn, withLabels } from '../layout/label-values.js';
import { assignRoles } from '../layout/roles.js';
import type { Contents, ReadJob } from '../read-job.js';
import { detached } from '../text/lines.js';
import { readBody, type Table } from './body.js';
import type { Row } from './records.js';

export async function readSampleRows(table: Table, job: ReadJob): Promise<Contents> {
  const { source, columns } = table;
  const { backend } = job;
  const roles = await backend.perform(assignRoles(columns, job));
  const label = job.labelUse === 'unused' ? undefined : roles.label;
  const places = [roles.id, label, roles.groups, roles.text];
  const { X, collected, firstGap, foundDecimal } = await readBody(
    table,
    roles.features,
    job,
    () => {
      const lists = places.map((place): string[] | undefined =>
        place === undefined ? undefined : [],
      );
      const take = ({ cells }: Row): boolean => {
        lists.forEach((list, k) => list?.push(detached(cells[places[k] ?? 0].trim())));
        return true;
      };
      return { lists, take };
    },
  );
  const [ids, labels, groups, texts] = collected.lists;
  const { names } = columns;
  const contents = {
    X,
    ids,
    texts,
    groups: groups && (await backend.perform(groupIds(groups, job))),
    featureNames: names && !texts ? roles.features.map((j) => names[j]) : undefined,
    firstGap,
    layout: { ...roles.layout, foundDecimal },
  };
  if (label === undefined || !labels) return contents;
  const where = `${source.name}, ${columnTitle(columns, label)}`;
  return backend.perform(withLabels(contents, labels.map(labelIn), where, job));
}
