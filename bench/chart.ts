import * as Plot from '@observablehq/plot';
import { meansOf } from './outcomes.js';
import { saveFigure } from './plot.js';
import type { Outcome } from './suite.js';

const [ourColour, peerColour] = ['#0072b2', '#555555'];

/** Whether a name above the point would run into a better one close by. */
function isCrowded({ accuracy, seconds }: Outcome, all: readonly Outcome[]): boolean {
  const accuracies = all.map((other) => other.accuracy);
  const lineHeight = (Math.max(...accuracies) - Math.min(...accuracies)) / 8;
  return all.some(
    (other) =>
      other.accuracy > accuracy &&
      other.accuracy < accuracy + lineHeight &&
      Math.abs(Math.log2(other.seconds / seconds)) < 1.5,
  );
}

/** Mean accuracy against time, with a panel for each kind of data. */
export function saveChart(path: string, outcomes: readonly Outcome[]): void {
  const means = meansOf(outcomes);
  if (means.length === 0) return;
  const panels = [...new Set(means.map(({ set }) => set))].map((title) => {
    const points = means.filter(({ set }) => set === title);
    const isMeasured = points[0].kind === 'measurements';
    const place = {
      x: 'seconds',
      y: ({ accuracy }: Outcome) => (isMeasured ? accuracy : 100 * accuracy),
      fill: ({ method }: Outcome) => (method === points[0].method ? ourColour : peerColour),
    };
    return {
      title,
      x: {
        type: 'log',
        label: 'seconds',
        inset: 30,
        nice: true,
        ticks: 3,
        tickFormat: '~g',
      } as const,
      y: { label: isMeasured ? 'R²' : 'accuracy, %', inset: 22, grid: true },
      marks: [
        Plot.dot(points, { ...place, r: 5 }),
        Plot.text(
          points.filter((point) => !isCrowded(point, points)),
          { ...place, text: 'method', dy: -12 },
        ),
        Plot.text(
          points.filter((point) => isCrowded(point, points)),
          { ...place, text: 'method', dy: 13 },
        ),
      ],
    };
  });
  saveFigure(path, { panels, columns: 2, width: 440, height: 280 });
}
