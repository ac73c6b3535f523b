import { percent } from '../../core/printable.js';
import type { ClassificationReport, ClassScores } from '../../evaluation/metrics.js';
import { type Content, markup, shortName, table } from '../html.js';
import { amount, isWeighted, type Outcome } from '../outcome.js';
import type { Section } from '../page.js';
import { colours, draw, marginFor, phoneWidth, Plot } from '../plot.js';

const mostInMatrix = 50;
const mostInTable = 500;

/** The classes in their order; or, if there are too many, those with the most mistakes. */
function chosenClasses({ classes }: ClassificationReport, most: number): typeof classes {
  const mistakes = ({ support, recall }: (typeof classes)[number]): number =>
    support * (1 - recall);
  const kept = new Set(classes.toSorted((a, b) => mistakes(b) - mistakes(a)).slice(0, most));
  const { compare } = new Intl.Collator('en', { numeric: true });
  return classes
    .filter((row) => kept.has(row))
    .sort((a, b) => (typeof a.label === 'string' ? compare(a.label, String(b.label)) : 0));
}

function cutNote(shown: number, all: number): string {
  return shown < all ? ` Shown are the ${shown} of ${all} classes with the most mistakes.` : '';
}

export function confusionSection({ rounds, classes: all, scores, from }: Outcome): Section {
  const classes = chosenClasses(scores, mostInMatrix);
  const size = classes.length;
  const places = new Map(classes.map(({ label }, k) => [label, k]));
  const counts = new Map<number, number>();
  const placeOf = (code: number): number => places.get(all[code]) ?? NaN;
  for (const { truth, winners, weights } of rounds)
    truth.forEach((code, i) => {
      const cell = placeOf(code) * size + placeOf(winners[i]);
      if (cell >= 0) counts.set(cell, (counts.get(cell) ?? 0) + (weights?.[i] ?? 1));
    });
  const cells = [...counts].map(([cell, count]) => {
    const y = Math.floor(cell / size);
    return { x: cell % size, y, count, share: count / classes[y].support };
  });
  type Cell = (typeof cells)[number];
  const names = classes.map(({ label }) => shortName(label));
  const margin = marginFor(names) + 14;
  const side = Math.max(21, Math.min(70, (phoneWidth - margin - 10) / size));
  const turned = margin - 40 > side;
  const below = turned ? 0.75 * margin + 20 : 44;
  const axis = { domain: [...classes.keys()], tickFormat: (k: number) => names[k], tickSize: 0 };
  const body = draw('Counts of rows by true class and predicted class', {
    width: size * side + margin + 10,
    height: size * side + below + 10,
    marginLeft: margin,
    marginRight: 10,
    marginTop: 10,
    marginBottom: below,
    padding: 0.04,
    grid: size > 12,
    color: { type: 'identity' },
    opacity: { type: 'identity' },
    x: { ...axis, label: 'Predicted', tickRotate: turned ? -45 : 0 },
    y: { ...axis, label: 'True' },
    marks: [
      Plot.cell(cells, {
        x: 'x',
        y: 'y',
        fill: ({ x, y }: Cell) => colours[x === y ? 0 : 1],
        fillOpacity: ({ share }: Cell) => 0.15 + 0.45 * share,
        title: ({ x, y, count }: Cell) => `${names[y]} predicted as ${names[x]}: ${amount(count)}`,
      }),
      Plot.text(cells, {
        x: 'x',
        y: 'y',
        text: ({ count }: Cell) => amount(count),
        fontSize: size > 12 ? 11 : 13,
        pointerEvents: 'none',
      }),
    ],
  });
  const caption = `Blue is right and orange is wrong. The shade is the share of the true class.${rounds.length > 1 ? ' The counts add up the repeats.' : ''}${rounds[0].weights ? ' The numbers are sums of weights.' : ''}${cutNote(size, scores.classes.length)}`;
  return { title: 'Confusion matrix', from, caption, body, wide: size > 20 };
}

export function precisionSection(outcome: Outcome): Section {
  const { scores, from } = outcome;
  const classes = chosenClasses(scores, mostInTable);
  const row = (name: Content, { precision, recall, f1 }: ClassScores, rows: number): Content[] => [
    name,
    ...[precision, recall, f1].map(percent),
    amount(rows),
  ];
  return {
    title: 'Precision and recall',
    from,
    caption: `Precision is the share of a class's predictions that are right. Recall is the share of its rows that were found.${cutNote(classes.length, scores.classes.length)}`,
    body: table(
      ['Class', 'Precision', 'Recall', 'F1', isWeighted(outcome) ? 'Weight' : 'Rows'],
      [
        row(
          markup`<b>Mean of the classes</b>`,
          scores.macro,
          scores.classes.reduce((sum, { support }) => sum + support, 0),
        ),
        ...classes.map((each) => row(shortName(each.label, 80), each, each.support)),
      ],
    ),
  };
}
