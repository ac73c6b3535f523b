// Both of our backends against ml-matrix. It needs no Python, and takes any --shape.
import { fitRfda } from 'fisher-sketch';
import { mlMatrixFit, ourFit } from '../contenders.js';
import type { Suite } from '../suite.js';
import { race } from '../timing.js';
import { denseWorkload } from '../workloads.js';

export const suite: Suite = {
  async run({ shape = [200, 5000, 10] }) {
    const workload = await denseWorkload(...shape);
    const { lambda, projection } = await fitRfda(workload.X, workload.y, { solver: 'exact' });
    const times = await race({
      native: ourFit(workload, projection.data, { backend: 'native' }),
      js: ourFit(workload, projection.data, { backend: 'js' }),
      'ml-matrix': mlMatrixFit(workload, lambda, projection.data),
    });
    const rows = Object.entries(times).map(([fit, seconds]) => ({
      fit,
      ms: 1000 * seconds,
      'times ml-matrix': times['ml-matrix'] / seconds,
    }));
    return [
      { title: `JavaScript alone, on ${shape[0]}×${shape[1]} with ${shape[2]} classes`, rows },
    ];
  },
};
