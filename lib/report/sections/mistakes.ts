import { counted, grouped, percent } from '../../core/printable.js';
import type { Dataset } from '../../files/dataset.js';
import { shortName, table } from '../html.js';
import type { Outcome } from '../outcome.js';
import type { Section } from '../page.js';

export type RowNames = Pick<Dataset, 'ids' | 'texts'>;

const mostRows = 200;

export function rowName({ ids, texts }: RowNames, row: number): string {
  const name = ids?.[row] ?? texts?.[row].slice(0, 1000).replace(/\s+/g, ' ') ?? `row ${row + 1}`;
  return shortName(name, texts ? 80 : 40);
}

export function mistakesSection(
  { rounds, classes, from }: Outcome,
  data: RowNames,
): Section | undefined {
  const [{ rows, truth, winners, probabilities }] = rounds;
  const sureness = (i: number): number => probabilities?.data[i * classes.length + winners[i]] ?? 0;
  const wrong = [...rows.keys()].filter((i) => truth[i] !== winners[i]);
  if (wrong.length === 0) return undefined;
  const lines = wrong
    .sort((a, b) => sureness(b) - sureness(a))
    .slice(0, mostRows)
    .map((i) => [
      rowName(data, rows[i]),
      shortName(classes[truth[i]], 30),
      shortName(classes[winners[i]], 30),
      ...(probabilities ? [percent(sureness(i))] : []),
    ]);
  const caption = [
    `${counted(wrong.length, 'row was', 'rows were')} predicted wrongly${rounds.length > 1 ? ' in the first repeat' : ''}.`,
    probabilities && 'The surest mistakes come first: check their labels.',
    wrong.length > mostRows && `Shown are ${grouped(mostRows)}; --predictions writes every row.`,
  ];
  return {
    title: 'Misclassified rows',
    from,
    caption,
    body: table(['Row', 'True', 'Predicted', ...(probabilities ? ['Probability'] : [])], lines, 3),
  };
}
