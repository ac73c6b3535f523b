import type { Backend } from '../backend/backend.js';
import { isSparse } from '../core/matrix.js';
import { isList } from '../core/options.js';
import { ExternalMatrix } from '../operator/external.js';
import { openOperator, type InputMatrix } from '../operator/open.js';
import { candidateRoutes } from '../solve/planner.js';
import type { JobSize } from './admission.js';

// Up to here a fit takes a few milliseconds, and its threads would mostly wait for each other.
const largeEntries = 2e6;

/** An estimate that reads only sizes. The fit itself checks the labels. */
export async function sizeOfJob(backend: Backend, x: InputMatrix, y: unknown): Promise<JobSize> {
  const external = x instanceof ExternalMatrix;
  const input = external ? 0 : x.data.byteLength;
  const classes = isList(y) ? new Set(Array.from(y)).size : 0;
  if (!external && isSparse(x)) {
    const stored = x.data.length;
    return {
      bytes: input + 40 * stored + (48 + 16 * classes) * x.cols + 120 * classes * x.rows,
      large: 20 * stored > largeEntries,
    };
  }
  const operator = await openOperator(backend, x, { center: true, standardize: false });
  const [{ cost }] = candidateRoutes(operator, classes, {
    tolerance: 1e-6,
    expectedLambda: 'default',
  });
  return { bytes: input + cost.bytes, large: x.rows * x.cols > largeEntries };
}
