import { brief, percent } from '../../core/printable.js';
import type { LambdaResult } from '../../methods/rfda/tune.js';
import type { SolverReport } from '../../solve/ridge.js';
import type { Section } from '../page.js';
import { colours, draw, Plot } from '../plot.js';

export function convergenceSection(report: SolverReport): Section | undefined {
  const { solver, sketch, converged, errorEstimates } = report;
  const steps = errorEstimates
    .map((error, k) => ({ step: k + 1, error: Math.max(error, Number.EPSILON) }))
    .filter(({ error }) => Number.isFinite(error));
  if (steps.length < 2) return undefined;
  const route = `The ${solver} solver${sketch ? `, with a ${sketch.kind} sketch of size ${sketch.size},` : ''} took ${report.iterations} steps.`;
  const reached = ` Its estimated relative error is ${steps[steps.length - 1].error.toExponential(1)}.`;
  const errors = steps.map(({ error }) => error);
  const marks = { x: 'step', y: 'error' };
  const body = draw("The solver's estimated error after each step", {
    x: {
      label: 'Step',
      domain: [0, errorEstimates.length + 1],
      tickFormat: 'd',
      ticks: Math.min(8, errorEstimates.length + 1),
    },
    y: {
      label: 'Estimated relative error',
      type: 'log',
      grid: true,
      ticks: 5,
      tickFormat: '.0e',
      domain: [
        errors.reduce((a, b) => Math.min(a, b), 1e-6) / 3,
        errors.reduce((a, b) => Math.max(a, b), 1),
      ],
    },
    marks: [
      Plot.line(steps, { ...marks, stroke: colours[0] }),
      Plot.dot(steps.length > 100 ? [] : steps, { ...marks, fill: colours[0] }),
    ],
  });
  const caption = `${route}${reached}${converged ? '' : ' It did not reach the tolerance.'}`;
  return { title: 'Convergence', from: 'training rows', caption, body };
}

export function lambdaSection(results: readonly LambdaResult[], used: number): Section | undefined {
  if (results.length === 0) return undefined;
  const sorted = results.toSorted((a, b) => a.lambda - b.lambda);
  const bound = (sign: number) => (result: LambdaResult) =>
    Math.min(1, Math.max(0, result.accuracy + sign * result.standardError));
  // On a logarithmic axis, Plot would name only round values.
  const x = ({ lambda }: LambdaResult): number => Math.log10(lambda);
  const marks = { x, y: 'accuracy' };
  return {
    title: 'Accuracy by λ',
    from: 'held-out rows',
    caption: `Cross-validated accuracy, with one standard error either side. The dashed line is the model's λ, ${brief(used)}. The best of many values flatters a little.`,
    body: draw('Cross-validated accuracy for each value of lambda', {
      inset: 8,
      x: {
        label: 'λ',
        ticks: sorted.filter((_, k) => k % Math.ceil(sorted.length / 7) === 0).map(x),
        tickFormat: (power: number) => brief(Number((10 ** power).toPrecision(2))),
      },
      y: { label: 'Accuracy', grid: true, ticks: 6, tickFormat: percent },
      marks: [
        Plot.areaY(sorted, {
          x,
          y1: bound(-1),
          y2: bound(1),
          fill: colours[0],
          fillOpacity: 0.15,
        }),
        Plot.ruleX([Math.log10(used)], { strokeDasharray: '4 3' }),
        Plot.line(sorted, { ...marks, stroke: colours[0] }),
        Plot.dot(sorted, { ...marks, fill: colours[0] }),
      ],
    }),
  };
}
