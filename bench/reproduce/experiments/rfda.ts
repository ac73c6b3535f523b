// Section 4 of Chowdhury, Yang and Drineas: Figures 1 and 2.
import { join } from 'node:path';
import type { ScaleOptions } from '@observablehq/plot';
import { Backend } from '../../../dist/backend/backend.js';
import { solveExactly, trueErrors } from '../../../dist/methods/rfda/convergence.js';
import { type Figure, saveFigure } from '../../plot.js';
import type { Row, Table } from '../../suite.js';
import { Curves } from '../curves.js';
import type { Experiment } from '../experiment.js';
import { accuracyByStep } from '../rfda/accuracy.js';
import { loadData } from '../rfda/data.js';
import {
  inRowSpace,
  open,
  type Opened,
  paperKinds,
  paperLambda,
  paperSize,
  paperSketches,
} from '../rfda/setting.js';

const sizes = [1000, 2000, 3000, paperSize, 7000, 10_000];
const freshSizes = [1000, 2000, paperSize];
const lambdas = [1, paperLambda, 100, 1000, 10_000];
const fewSteps = 10;
const manySteps = 50;

interface Errors {
  byStep: Curves;
  bySize: Curves;
  byFreedom: Curves;
  /** For each of `freshSizes`. */
  single: Curves[];
  fresh: Curves[];
}

async function measureErrors({ operator: full, targets }: Opened, trials: number): Promise<Errors> {
  const { operator, squaredValues } = await inRowSpace(full);
  const curves = (): Curves => new Curves('log');
  const [byStep, bySize, byFreedom] = [curves(), curves(), curves()];
  const [single, fresh] = [freshSizes.map(curves), freshSizes.map(curves)];
  for (const lambda of lambdas) {
    const problem = await solveExactly(operator, targets, lambda);
    const freedom = squaredValues.reduce((sum, value) => sum + value / (value + lambda), 0);
    const usual = lambda === paperLambda;
    for (const spec of await paperSketches(full, lambda)) {
      const { kind } = spec;
      console.error(`Errors at λ = ${lambda}: ${kind}`);
      for (let seed = 0; seed < trials; seed++) {
        for (const size of usual ? sizes : [paperSize]) {
          const run = {
            solver: 'iterative',
            sketch: { ...spec, size, seed },
            iterations: fewSteps,
          } as const;
          const long = usual && size === paperSize;
          const errors = await trueErrors(problem, long ? { ...run, iterations: manySteps } : run);
          if (long) byStep.addSteps(kind, errors);
          if (size === paperSize) byFreedom.add(kind, freedom, errors[fewSteps - 1]);
          if (usual) bySize.add(kind, size, errors[fewSteps - 1]);
          const panel = freshSizes.indexOf(size);
          if (!usual || panel < 0) continue;
          single[panel].addSteps(kind, errors.slice(0, fewSteps));
          fresh[panel].addSteps(kind, await trueErrors(problem, { ...run, resample: true }));
        }
      }
    }
  }
  return { byStep, bySize, byFreedom, single, fresh };
}

/** Runs from 10^`most`, where divergence is cut off, down to the least error in `panels`. */
function errorAxis(panels: readonly Curves[], most: number): ScaleOptions {
  const step = 2;
  const lowest = Math.min(
    ...panels.flatMap((curves) => curves.points().map(({ low }) => low || 1)),
  );
  const least = Math.min(-8, step * Math.floor(Math.log10(lowest) / step));
  const ticks = Array.from(
    { length: (most - least) / step + 1 },
    (_, k) => 10 ** (least + k * step),
  );
  return { label: 'Relative error of G', domain: [10 ** least, 10 ** most], ticks };
}

function figures(errors: Errors, accuracies: Curves): Record<string, Figure> {
  const steps = { label: 'Iterations' };
  const resampling = (all: Curves[], what: string): Figure['panels'] =>
    all.map((curves, k) =>
      curves.panel(
        `${what}, s = ${freshSizes[k]}`,
        steps,
        errorAxis([...errors.single, ...errors.fresh], 4),
      ),
    );
  const after = `after ${fewSteps} iterations`;
  return {
    'rfda-convergence': {
      series: [...paperKinds, 'exact'],
      columns: 2,
      panels: [
        errors.byStep.panel(
          `Error by iteration, s = ${paperSize}`,
          steps,
          errorAxis([errors.byStep], 0),
        ),
        errors.bySize.panel(
          `Error by sketch size, ${after}`,
          { label: 'Sketch size s' },
          errorAxis([errors.bySize], 6),
        ),
        accuracies.panel(`Accuracy by iteration, s = ${paperSize}`, steps, {
          label: 'Test accuracy',
          tickFormat: '.1%',
          nice: true,
        }),
        errors.byFreedom.panel(
          `Error by degrees of freedom, ${after}`,
          { label: 'Effective degrees of freedom' },
          errorAxis([errors.byFreedom], 0),
        ),
      ],
    },
    'rfda-resampling': {
      series: paperKinds,
      columns: freshSizes.length,
      width: 290,
      height: 250,
      panels: [
        ...resampling(errors.single, 'One sketch'),
        ...resampling(errors.fresh, 'Fresh sketches'),
      ],
    },
  };
}

function tableOf(
  title: string,
  curves: Curves,
  name: string,
  format: (mean: number) => string,
  only?: number[],
): Table {
  const rows = new Map<string, Row>();
  for (const { series, x, mean } of curves.points()) {
    if (only && !only.includes(x)) continue;
    const column = `${name} = ${Number(x.toFixed(1))}`;
    rows.set(series, { sketch: series, ...rows.get(series), [column]: format(mean) });
  }
  return { title, rows: [...rows.values()] };
}

export const experiment: Experiment = {
  async run(options) {
    const { trials = options.smoke ? 1 : 20, out } = options;
    const backend = new Backend();
    const data = await loadData(options);
    const errors = await measureErrors(await open(backend, data), trials);
    const accuracies = new Curves('linear');
    for (let seed = 0; seed < trials; seed++) {
      console.error(`Accuracy: split ${seed + 1} of ${trials}`);
      for (const [kind, curve] of await accuracyByStep(backend, data, seed, fewSteps))
        accuracies.addSteps(kind, curve);
    }
    for (const [name, figure] of Object.entries(figures(errors, accuracies)))
      saveFigure(join(out, `${name}.svg`), figure);
    const brief = (mean: number): string => mean.toExponential(1);
    const percent = (mean: number): string => `${(100 * mean).toFixed(1)}%`;
    return [
      tableOf('Error by iteration', errors.byStep, 't', brief, [1, fewSteps, manySteps]),
      tableOf('Error by sketch size', errors.bySize, 's', brief),
      tableOf('Accuracy by iteration', accuracies, 't', percent, [1, 2, 3, fewSteps]),
      tableOf('Error by degrees of freedom', errors.byFreedom, 'd_λ', brief),
      ...errors.fresh.map((curves, k) =>
        tableOf(`Error with fresh sketches of ${freshSizes[k]}`, curves, 't', brief, [1, fewSteps]),
      ),
    ];
  },
};
