import type { Backend } from '../backend/backend.js';
import { isList } from '../core/options.js';
import { ExternalMatrix } from '../operator/external.js';
import type { InputMatrix } from '../operator/open.js';
import { foreseeCost } from '../solve/outlook.js';
import type { JobSize } from './admission.js';

// In a fit that one thread does sooner than this, more threads would mostly wait for each other.
const largeSeconds = 0.02;

/** The planner's estimate, which reads no more than a sample of X. The fit itself checks the labels. */
export async function sizeOfJob(backend: Backend, x: InputMatrix, y: unknown): Promise<JobSize> {
  const input = x instanceof ExternalMatrix ? 0 : x.data.byteLength;
  const classes = isList(y) ? new Set(Array.from(y)).size : 0;
  const { seconds, bytes } = await foreseeCost(backend, x, classes);
  return { bytes: input + bytes, large: seconds * backend.info().threads > largeSeconds };
}
