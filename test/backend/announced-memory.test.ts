import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { platform } from '#platform';
import { AnnouncedMemory } from '../../lib/backend/announced-memory.js';

const megabyte = 2 ** 20;

beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** What the collector has been told beyond the truth, after each of so many buffers of 1 MB. */
function excessAfterEach(count, heapBytes) {
  vi.spyOn(platform, 'heapBytes').mockReturnValue(heapBytes);
  const told = { bytes: 0 };
  const memory = new AnnouncedMemory({ adjustExternalMemory: (bytes) => (told.bytes += bytes) });
  const excess = Array.from({ length: count }, () => (memory.count(megabyte), told.bytes));
  return { excess, told };
}

test('memory is announced in few lumps, never below the truth, and withdrawn when work stops', () => {
  const { excess, told } = excessAfterEach(620, 20 * megabyte);
  expect(Math.min(...excess)).toBe(0);
  expect(Math.max(...excess)).toBeLessThan(64 * megabyte);
  expect(excess.filter((bytes, k) => bytes > excess[k - 1]).length).toBeLessThanOrEqual(11);
  expect(told.bytes).toBeGreaterThan(0);
  vi.runAllTimers();
  expect(told.bytes).toBe(0);
});

test('nothing is announced for a few buffers, or on a large heap', () => {
  expect(Math.max(...excessAfterEach(8, 20 * megabyte).excess)).toBe(0);
  expect(Math.max(...excessAfterEach(600, 900 * megabyte).excess)).toBe(0);
});
