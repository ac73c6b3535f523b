// fastText's form: a text a line, in which each word that starts with __label__ is a label.
import { zeros } from '../../core/matrix.js';
import { HeapBudget } from '../heap-budget.js';
import { labelMatrix } from '../layout/label-lists.js';
import { listed, withLabels } from '../layout/label-values.js';
import { type Contents, type ReadJob, wantsOwnLabels } from '../read-job.js';
import type { Source } from '../source.js';
import { detached } from '../text/detached.js';
import { eachLine } from '../text/lines.js';

const labelWord = /(?:^|\s)__label__(\S+)/g;

export async function readFastText(source: Source, job: ReadJob): Promise<Contents> {
  const { options, backend, notes } = job;
  const budget = new HeapBudget(source.name);
  const texts: string[] = [];
  const lists: string[][] = [];
  await eachLine(source, { ...options, notes }, (line) => {
    if (line.trim() === '') return;
    const labels = new Set<string>();
    const text = line.replace(labelWord, (_, label: string) => {
      labels.add(detached(label));
      return '';
    });
    budget.claimTexts(2 + labels.size, line.length);
    texts.push(detached(text.trim()));
    lists.push([...labels]);
  });
  const contents = { X: zeros(texts.length, 0), texts };
  if (!wantsOwnLabels(job) || lists.every((labels) => labels.length === 0)) return contents;
  notes.push('The labels are the words that start with __label__.');
  if (!options.multiLabel && lists.every((labels) => labels.length <= 1)) {
    const cells = await backend.perform(listed(lists.length, (i) => lists[i].at(0)));
    return backend.perform(withLabels(contents, cells, source.name, job));
  }
  if (!options.multiLabel) notes.push('Some rows have several labels.');
  const labels = await backend.perform(labelMatrix(lists, source.name));
  return { ...contents, ...labels, layout: { multiLabel: true } };
}
