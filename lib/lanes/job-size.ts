import type { Backend } from '../backend/backend.js';
import { countingUp, isSparse } from '../core/matrix.js';
import { charactersIn, type RecordTable } from '../data/records/table.js';
import { areTexts, type CheckedRows, isMatrix } from '../data/row-forms.js';
import { countRows, type Targets, type TrainingSet } from '../data/training-set.js';
import { ExternalMatrix } from '../operator/external.js';
import type { InputMatrix } from '../operator/open.js';
import { foreseeCost } from '../solve/outlook.js';

export interface JobSize {
  /** Its data and the memory that its fit works in. */
  bytes: number;
  /** Large enough to keep all threads busy by itself. */
  large: boolean;
}

export interface SelfTuning {
  /** The order of the Gram matrices that it factors to tune itself, if it does. */
  searchOrder?(rows: number, cols: number): number;
  /** The bytes of the copies that it may make of a dense matrix. */
  copyBytes?(size: { rows: number; cols: number }): number;
}

// In a fit that one thread does sooner than this, more threads would mostly wait for each other.
const largeSeconds = 0.02;
// The text itself, and two terms for each character, as counts and as weights.
const bytesPerCharacter = 48;
// Beyond this order, a search's factorisations keep all threads busy.
const largeSearchOrder = 500;

// A batch's jobs often have one shape, and planning would be much of the calling thread's work.
let lastSmall: { shape: string; size: JobSize } | undefined;

/** The planner's estimate for RFDA, which reads no more than a sample of X. `y` has every label. */
export async function sizeOfJob(
  backend: Backend,
  x: InputMatrix,
  y: ArrayLike<unknown>,
): Promise<JobSize> {
  const input = x instanceof ExternalMatrix ? 0 : x.data.byteLength;
  const classes = new Set(Array.from(y)).size;
  const { threads } = backend.info();
  const isPlain = !(x instanceof ExternalMatrix) && !isSparse(x);
  const shape = [backend.name, threads, x.rows, x.cols, input, classes].join();
  if (isPlain && shape === lastSmall?.shape) return lastSmall.size;
  const { seconds, bytes } = await foreseeCost(backend, x, classes);
  const size = { bytes: input + bytes, large: seconds * threads > largeSeconds };
  if (isPlain && !size.large) lastSmall = { shape, size };
  return size;
}

function bytesOfSamples(X: readonly string[] | RecordTable): number {
  if (areTexts(X)) return bytesPerCharacter * X.reduce((sum, { length }) => sum + length, 0);
  return bytesPerCharacter * charactersIn(X) + 6 * X.numbers.data.byteLength;
}

/** No task needs more than RFDA, but for its search: a few Gram matrices, their factors, and any copies. */
export async function sizeOfTask(
  backend: Backend,
  task: SelfTuning,
  { X, y }: TrainingSet<CheckedRows, Targets>,
): Promise<JobSize> {
  const { bytes, large } = isMatrix(X)
    ? await sizeOfJob(backend, X, 'classes' in y ? y.classes : countingUp('cols' in y ? y.cols : 1))
    : { bytes: bytesOfSamples(X), large: false };
  const order = task.searchOrder?.(countRows(X), isMatrix(X) ? X.cols : Infinity) ?? 0;
  const copies = isMatrix(X) && !('indptr' in X) ? (task.copyBytes?.(X) ?? 0) : 0;
  return { bytes: bytes + copies + 6 * 8 * order ** 2, large: large || order > largeSearchOrder };
}
