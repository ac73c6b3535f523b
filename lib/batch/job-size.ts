import type { Backend } from '../backend/backend.js';
import { countingUp } from '../core/matrix.js';
import { areTexts, type CheckedRows } from '../data/row-forms.js';
import { countRows, type Targets, type TrainingSet } from '../data/training-set.js';
import { ExternalMatrix } from '../operator/external.js';
import type { InputMatrix } from '../operator/open.js';
import { foreseeCost } from '../solve/outlook.js';
import type { AnyTask } from '../tasks/registry.js';
import type { JobSize } from './admission.js';

// In a fit that one thread does sooner than this, more threads would mostly wait for each other.
const largeSeconds = 0.02;
// The text itself, and a count for about every tenth character, in the copies that a sparse fit makes.
const bytesPerCharacter = 12;
// Beyond this order, a search's factorisations keep all threads busy.
const largeSearchOrder = 500;

/** The planner's estimate for RFDA, which reads no more than a sample of X. `y` has every label. */
export async function sizeOfJob(
  backend: Backend,
  x: InputMatrix,
  y: ArrayLike<unknown>,
): Promise<JobSize> {
  const input = x instanceof ExternalMatrix ? 0 : x.data.byteLength;
  const classes = new Set(Array.from(y)).size;
  const { seconds, bytes } = await foreseeCost(backend, x, classes);
  return { bytes: input + bytes, large: seconds * backend.info().threads > largeSeconds };
}

/** No task needs more than RFDA, but for its search: a few Gram matrices and their factors. */
export async function sizeOfTask(
  backend: Backend,
  task: AnyTask,
  { X, y }: TrainingSet<CheckedRows, Targets>,
): Promise<JobSize> {
  const { bytes, large } = areTexts(X)
    ? { bytes: X.reduce((sum, { length }) => sum + bytesPerCharacter * length, 0), large: false }
    : await sizeOfJob(backend, X, 'classes' in y ? y.classes : countingUp(y.cols));
  const order = task.searchOrder?.(countRows(X), areTexts(X) ? Infinity : X.cols) ?? 0;
  return { bytes: bytes + 6 * 8 * order ** 2, large: large || order > largeSearchOrder };
}
