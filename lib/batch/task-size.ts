import type { Backend } from '../backend/backend.js';
import { areTexts } from '../data/row-forms.js';
import { searchBytes } from '../search/scope.js';
import type { ReadSamples, TaskName } from '../tasks/tasks.js';
import type { JobSize } from './admission.js';
import { sizeOfJob } from './job-size.js';

// The text itself, and a count for about every tenth character, in the copies that a sparse fit makes.
const bytesPerCharacter = 12;
// Beyond this many rows, the search's factorisations keep all threads busy.
const largeSearchRows = 500;

/** An SVM needs less than RFDA, and the self-tuning classifier needs its search on top. */
export async function sizeOfTask(
  backend: Backend,
  task: TaskName,
  samples: ReadSamples['samples'],
  y: unknown,
): Promise<JobSize> {
  const [rows, size] = areTexts(samples)
    ? [samples.length, sizeOfTexts(samples)]
    : [samples.rows, await sizeOfJob(backend, samples, y)];
  if (task !== 'auto') return size;
  return { bytes: size.bytes + searchBytes(rows), large: size.large || rows > largeSearchRows };
}

function sizeOfTexts(texts: readonly unknown[]): JobSize {
  const characters = texts.reduce<number>(
    (sum, text) => sum + (typeof text === 'string' ? text.length : 0),
    0,
  );
  return { bytes: bytesPerCharacter * characters, large: false };
}
