import { accuracy, stratifiedSplit, takeRows } from 'fisher-sketch';
import type { Backend } from '../../../dist/backend/backend.js';
import type { Matrix } from '../../../dist/core/matrix.js';
import { Projector } from '../../../dist/predict/projector.js';
import { neighborRule } from '../../../dist/methods/rfda/decision-rules.js';
import { solveExactly } from '../../../dist/methods/rfda/convergence.js';
import { solveRidge } from '../../../dist/solve/ridge.js';
import type { Labelled } from './data.js';
import { open, paperLambda, paperSketches } from './setting.js';

/** One 60/40 split: the accuracy of five neighbours after each step, for each sketch and for G. */
export async function accuracyByStep(
  backend: Backend,
  { X, y }: Labelled,
  seed: number,
  iterations: number,
): Promise<Map<string, number[]>> {
  const split = stratifiedSplit(y, { testShare: 0.4, seed });
  const [train, test] = [split.train, split.test].map((rows) => ({
    X: takeRows(X, rows),
    y: rows.map((row) => y[row]),
  }));
  const { operator, labels, targets } = await open(backend, train);
  const { mean } = await operator.statistics();
  const priors = Float64Array.from(labels.counts, (count) => count / operator.rows);
  const score = async (g: Matrix): Promise<number> => {
    const voters = { points: await operator.times(g), codes: labels.codes, neighbors: 5 };
    const projected = await backend.perform(new Projector(g, mean).project(test.X));
    const { winners } = await backend.perform(neighborRule(voters, priors)(projected));
    return accuracy(
      test.y,
      Array.from(winners, (k) => labels.classes[k]),
    );
  };
  const curves = new Map<string, number[]>();
  for (const sketch of await paperSketches(operator, paperLambda)) {
    const curve: number[] = [];
    await solveRidge(operator, targets, {
      solver: 'iterative',
      sketch: { ...sketch, seed },
      iterations,
      tolerance: 1e-6,
      seed,
      lambda: () => paperLambda,
      onStep: async (f) => {
        curve.push(await score(await operator.transposeTimes(f)));
      },
    });
    curves.set(sketch.kind, curve);
  }
  const { exact } = await solveExactly(operator, targets, paperLambda);
  return curves.set('exact', new Array<number>(iterations).fill(await score(exact)));
}
