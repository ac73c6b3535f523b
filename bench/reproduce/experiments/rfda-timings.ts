// Table 2 of Chowdhury, Yang and Drineas. Run it with nothing else running.
import { centerColumns, thinSvd } from '../../../dist/backend/algebra.js';
import { Backend } from '../../../dist/backend/backend.js';
import { solveRidge, type RidgeOptions } from '../../../dist/solve/ridge.js';
import { type Contender, race, timing } from '../../timing.js';
import type { Experiment } from '../experiment.js';
import { loadData } from '../rfda/data.js';
import { open, paperLambda, paperSize, paperSketches } from '../rfda/setting.js';

export const experiment: Experiment = {
  async run(options) {
    const backend = new Backend();
    const data = await loadData(options);
    const { operator, targets } = await open(backend, data);
    const solving = (route: Pick<RidgeOptions, 'solver' | 'sketch' | 'iterations'>): Contender => {
      const settings = { ...route, tolerance: 1e-6, seed: 0, lambda: () => paperLambda };
      return timing(() => solveRidge(operator, targets, settings));
    };
    const a = await centerColumns(backend, { ...data.X, data: Float64Array.from(data.X.data) });
    const contenders: Record<string, Contender> = {
      svd: timing(() => thinSvd(backend, a)),
      exact: solving({ solver: 'exact' }),
    };
    for (const sketch of await paperSketches(operator, paperLambda))
      contenders[sketch.kind] = solving({ solver: 'iterative', sketch, iterations: 1 });
    const times = await race(contenders);
    const rows = Object.entries(times).map(([method, seconds]) => ({
      method,
      ms: 1000 * seconds,
      'share of exact': seconds / times.exact,
    }));
    const title = `The SVD, the exact G, and one iteration with its sketch of ${paperSize}, on ${operator.rows}×${operator.cols}`;
    return [{ title, rows }];
  },
};
