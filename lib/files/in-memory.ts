import assert from 'node:assert';
import { ExternalMatrix } from '../operator/external.js';
import type { Dataset } from './dataset.js';
import type { FoundDataset } from './read-job.js';

/** For data that was read without `mayStayOnDisk`. */
export function inMemory<Found extends Pick<FoundDataset, 'X'>>(
  found: Found,
): Omit<Found, 'X'> & Pick<Dataset, 'X'> {
  const { X, ...rest } = found;
  assert(!(X instanceof ExternalMatrix));
  return { X, ...rest };
}
