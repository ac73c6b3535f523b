import * as Plot from '@observablehq/plot';
import { saveFigure } from './plot.js';
import type { Table } from './suite.js';

/** Every row that has a speed-up over a Python peer, beside its target. */
export function saveChart(path: string, tables: readonly Table[]): void {
  const bars = tables
    .flatMap(({ rows }) => rows)
    .filter((row) => 'workload' in row && 'speed-up' in row && /NumPy|SciPy/.test(String(row.peer)))
    .map((row) => ({
      name: `${row.workload}, ${row.peer}`,
      ratio: Number(row['speed-up']),
      target: Number(row.target),
    }));
  if (bars.length === 0) return;
  const marks = [
    Plot.barX(bars, { y: 'name', x: 'ratio', fill: '#0072b2' }),
    Plot.tickX(
      bars.filter(({ target }) => target > 0),
      { y: 'name', x: 'target', stroke: '#d55e00', strokeWidth: 2 },
    ),
    Plot.text(bars, {
      y: 'name',
      x: ({ ratio, target }: (typeof bars)[number]) => Math.max(ratio, target),
      text: ({ ratio }: { ratio: number }) => `${ratio.toFixed(1)}×`,
      dx: 6,
      textAnchor: 'start',
    }),
    Plot.ruleX([1], { strokeDasharray: '3,3' }),
  ];
  const y = { label: null, domain: bars.map(({ name }) => name) };
  const title = 'Times faster than the peer (orange: our target)';
  saveFigure(path, {
    width: 720,
    height: 60 + 26 * bars.length,
    panels: [{ title, marks, y, x: { label: null }, marginLeft: 250, marginRight: 50 }],
  });
}
