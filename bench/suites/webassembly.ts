// The WebAssembly backend against the other two, each on one thread. It takes any --shape.
import { backendInfo, configure, fitRfda } from 'fisher-sketch';
import { ourFit } from '../contenders.js';
import type { Suite } from '../suite.js';
import { type Contender, race, timed } from '../timing.js';
import { denseWorkload } from '../workloads.js';

const backends = ['native', 'wasm', 'js'] as const;
type Backend = (typeof backends)[number];

function raceBackends(
  contender: (backend: Backend) => Contender,
): Promise<Record<Backend, number>> {
  return race({ native: contender('native'), wasm: contender('wasm'), js: contender('js') });
}

export const suite: Suite = {
  async run({ smoke, shape = smoke ? [40, 2000, 5] : [400, 40_000, 5] }) {
    const workload = await denseWorkload(...shape);
    const exact = await fitRfda(workload.X, workload.y, { solver: 'exact' });
    const expected = (await exact.predict(workload.X)).join();
    const { threads } = backendInfo();
    configure({ threads: 1 });
    const fitting = await raceBackends((backend) =>
      ourFit(workload, exact.projection.data, { backend }),
    );
    const predicting = await raceBackends((backend) => async () => {
      const { seconds, result } = await timed(() => exact.predict(workload.X, { backend }));
      if (result.join() !== expected) throw new Error(`${backend} predicts other labels`);
      return seconds;
    });
    configure({ threads });
    const rows = backends.map((backend) => ({
      backend,
      'fit, ms': 1000 * fitting[backend],
      'times JavaScript': fitting.js / fitting[backend],
      'predicting, ms': 1000 * predicting[backend],
      'times JavaScript, predicting': predicting.js / predicting[backend],
    }));
    return [
      { title: `One thread, on generated ${shape[0]}×${shape[1]} with ${shape[2]} classes`, rows },
    ];
  },
};
