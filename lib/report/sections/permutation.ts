import { percent } from '../../core/printable.js';
import { accuracyIn } from '../../evaluation/round.js';
import { type Outcome, pValueInWords } from '../outcome.js';
import type { Section } from '../page.js';
import { colours, draw, Plot, shareAxis } from '../plot.js';

const mostBars = 50;

export function permutationSection({ permutation, rounds, from }: Outcome): Section | undefined {
  if (!permutation) return undefined;
  const [rows, actual] = [rounds[0].rows.length, accuracyIn(rounds[0])];
  const [least, most] = [Math.min, Math.max].map((pick) =>
    permutation.accuracies.reduce((a, b) => pick(a, b), actual),
  );
  // Accuracies are multiples of 1/rows. Bars that held unequal numbers of those would look jagged.
  const hitsPerBar = Math.max(1, Math.ceil(((most - least) * rows) / mostBars));
  const counts = new Map<number, number>();
  for (const accuracy of permutation.accuracies) {
    const bar = Math.floor(Math.round(accuracy * rows) / hitsPerBar);
    counts.set(bar, (counts.get(bar) ?? 0) + 1);
  }
  const edge = (bar: number): number => (bar * hitsPerBar - 0.5) / rows;
  const bars = [...counts].map(([bar, y]) => ({ x1: edge(bar), x2: edge(bar + 1), y }));
  return {
    title: 'Permutation test',
    from,
    caption: `The bars are the accuracies that shuffled labels reached, and the line is that of the true labels, ${percent(actual)}. p = ${pValueInWords(permutation)}.`,
    body: draw('How often shuffled labels reached each accuracy', {
      x: { ...shareAxis, grid: false, label: 'Accuracy', inset: 8 },
      y: { label: 'Permutations', grid: true, ticks: 5 },
      marks: [
        Plot.rectY(bars, { x1: 'x1', x2: 'x2', y: 'y', fill: colours[0] }),
        Plot.ruleX([actual], { stroke: colours[1], strokeWidth: 2 }),
      ],
    }),
  };
}
