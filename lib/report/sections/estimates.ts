// Predictions of a measurement, beside what was measured.
import { brief, grouped } from '../../core/printable.js';
import { evenlySpread } from '../../core/spread.js';
import { isCovered } from '../../evaluation/estimates.js';
import { table } from '../html.js';
import type { MeasurementOutcome } from '../measurement-outcome.js';
import { pValueInWords } from '../outcome.js';
import type { Section } from '../page.js';
import { colours, draw, legend, Plot } from '../plot.js';
import { rowName, type RowNames } from './mistakes.js';

interface Dot {
  measured: number;
  predicted: number;
  isCovered: boolean;
}

const mostDots = 2000;
const mostRows = 50;
const guideLine = { stroke: 'currentColor', strokeOpacity: 0.5, strokeDasharray: '4 3' };
const axis = { grid: true, ticks: 5, inset: 6 };
// Room for the digits of a large measurement.
const marginLeft = 64;

function dotsOf({ first }: MeasurementOutcome): Dot[] {
  const { rows, measured, predicted } = first;
  return evenlySpread([...rows.keys()], mostDots).map((i) => ({
    measured: measured.values[i],
    predicted: predicted[i],
    isCovered: isCovered(first, i),
  }));
}

function dotMark(dots: Dot[], x: (dot: Dot) => number, y: (dot: Dot) => number): Plot.Dot {
  const fill = (dot: Dot): string => colours[dot.isCovered ? 0 : 1];
  return Plot.dot(dots, { x, y, fill, r: dots.length > 300 ? 2.2 : 3.2, fillOpacity: 0.8 });
}

/** Predicted against measured, and the residuals. */
export function estimateSections(outcome: MeasurementOutcome): Section[] {
  const { from, first } = outcome;
  const dots = dotsOf(outcome);
  const values = dots.flatMap(({ measured, predicted }) => [measured, predicted]);
  const domain = [Math.min(...values), Math.max(...values)];
  const key = legend(['within its 90% interval', 'outside it']);
  const cut = dots.length < first.rows.length && `Shown are ${grouped(dots.length)} of the rows.`;
  const shared = { height: 320, marginLeft, color: { type: 'identity' } } as const;
  const against = draw('Each row by its measured and its predicted value', {
    ...shared,
    x: { ...axis, domain, label: 'Measured' },
    y: { ...axis, domain, label: 'Predicted' },
    marks: [
      Plot.line(
        domain.map((value) => [value, value]),
        guideLine,
      ),
      dotMark(
        dots,
        (dot) => dot.measured,
        (dot) => dot.predicted,
      ),
    ],
  });
  const residuals = draw('Each row by its predicted value and its residual', {
    ...shared,
    x: { ...axis, label: 'Predicted' },
    y: { ...axis, label: 'Measured less predicted' },
    marks: [
      Plot.ruleY([0], guideLine),
      dotMark(
        dots,
        (dot) => dot.predicted,
        (dot) => dot.measured - dot.predicted,
      ),
    ],
  });
  return [
    {
      title: 'Predicted against measured',
      from,
      caption: [
        'A perfect model would put every row on the line. A weak one keeps to the mean, and misses the extremes.',
        cut,
      ],
      body: [key, against],
    },
    {
      title: 'Residuals',
      from,
      caption:
        'They should lie evenly around 0. If they fan out, the intervals are too narrow for large values: try the logarithm of the target.',
      body: [key, residuals],
    },
  ];
}

export function largestErrorsSection({ first, from }: MeasurementOutcome, data: RowNames): Section {
  const { rows, measured, predicted } = first;
  const errorOf = (i: number): number => measured.values[i] - predicted[i];
  const shown = (value: number): string => String(Number(value.toPrecision(5)));
  const lines = [...rows.keys()]
    .sort((a, b) => Math.abs(errorOf(b)) - Math.abs(errorOf(a)))
    .slice(0, mostRows)
    .map((i) => [
      rowName(data, rows[i]),
      shown(measured.values[i]),
      shown(predicted[i]),
      brief(errorOf(i)),
    ]);
  return {
    title: 'Largest errors',
    from,
    caption: 'Check the measurements of the first few. --predictions writes every row.',
    body: table(['Row', 'Measured', 'Predicted', 'Residual'], lines),
  };
}

export function shuffledErrorsSection({
  permutation,
  rmse,
  from,
}: MeasurementOutcome): Section | undefined {
  if (!permutation) return undefined;
  const bars: Plot.RectYOptions = { x: (each: number) => each, fill: colours[0] };
  const bins = Plot.binX<Plot.RectYOptions>(
    { y: 'count' },
    bars as Plot.BinXInputs<Plot.RectYOptions>,
  );
  return {
    title: 'Permutation test',
    from,
    caption: `The bars are the errors that shuffled measurements gave, and the line is that of the true ones, ${brief(rmse)}. p = ${pValueInWords(permutation)}.`,
    body: draw('How often shuffled measurements gave each error', {
      x: { label: 'RMSE', ticks: 5, inset: 8 },
      y: { label: 'Permutations', grid: true, ticks: 5 },
      marks: [
        Plot.rectY(permutation.rmses, bins),
        Plot.ruleX([rmse], { stroke: colours[1], strokeWidth: 2 }),
      ],
    }),
  };
}
