// One generated shape: a whole default fit, and predicting all its rows, each against NumPy.
import { fitRfda } from 'fisher-sketch';
import { ourFit, predictions, pythonFit, routeOf, sendWorkload } from './contenders.js';
import type { PythonPeer } from './python.js';
import { race } from './timing.js';
import { type Shape, storedWorkload } from './workloads.js';

/** In seconds. */
export interface Pair {
  ours: number;
  numpy: number;
}

export async function againstNumpy(
  peer: PythonPeer,
  shape: Shape,
  rounds?: number,
): Promise<{ route: string; fit: Pair; predict: Pair }> {
  const workload = await storedWorkload(shape);
  const model = await fitRfda(workload.X, workload.y);
  await sendWorkload(peer, workload);
  const { exact, run } = await pythonFit(peer, workload, model.lambda);
  return {
    route: routeOf(model),
    fit: await race({ ours: ourFit(workload, exact), numpy: run }, rounds),
    predict: await race(await predictions(peer, model, workload), rounds),
  };
}
