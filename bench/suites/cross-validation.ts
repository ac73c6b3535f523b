// Five folds and 13 values of λ, against one exact fit.
import { crossValidate, fitRfda, takeRows } from 'fisher-sketch';
import { ourFit } from '../contenders.js';
import type { Suite } from '../suite.js';
import { race, timed } from '../timing.js';
import { denseWorkload } from '../workloads.js';

export const suite: Suite = {
  slow: true,
  async run({ smoke, shape = smoke ? [30, 500, 3] : [440, 138_672, 7] }) {
    const workload = await denseWorkload(...shape);
    const { X, y } = workload;
    const { lambda, projection } = await fitRfda(X, y, { solver: 'exact' });
    const lambdas = Array.from({ length: 13 }, (_, step) => lambda * 10 ** (step / 2 - 3));
    const [test] = (await crossValidate(X, y)).testRows;
    const train = [...y.keys()].filter((row) => !test.includes(row));
    const labelsOf = (rows: number[]): number[] => rows.map((row) => y[row]);
    const refit = await fitRfda(takeRows(X, train), labelsOf(train), { lambda: lambdas[0] });
    const expected = await refit.score(takeRows(X, test), labelsOf(test));
    const times = await race({
      exact: ourFit(workload, projection.data, { solver: 'exact' }),
      async validation() {
        const { seconds, result } = await timed(() => crossValidate(X, y, { lambdas }));
        if (result.results[0].foldAccuracies[0] === expected) return seconds;
        throw new Error('crossValidate disagrees with refitting.');
      },
    });
    const row = {
      workload: `${shape[0]}×${shape[1]}, ${shape[2]} classes`,
      'exact fit, ms': 1000 * times.exact,
      'crossValidate, ms': 1000 * times.validation,
      'in exact fits': times.validation / times.exact,
      'at most': 3,
    };
    return [
      {
        title: 'Five folds and 13 values of λ',
        rows: [row],
      },
    ];
  },
};
