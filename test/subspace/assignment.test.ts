import fc from 'fast-check';
import { munkres } from 'munkres';
import { expect, test } from 'vitest';
import { leastAssignmentCost } from '../../lib/methods/subspace/assignment.js';

test('the least cost is that of an independent Hungarian method, for any shape', () => {
  const size = fc.integer({ min: 1, max: 12 });
  const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const matrices = fc
    .tuple(size, size)
    .chain(([rows, cols]) => exactly(exactly(fc.integer({ min: -9, max: 0 }), cols), rows));
  fc.assert(
    fc.property(matrices, (costs) => {
      const expected = munkres(costs).reduce((sum, [i, j]) => sum + costs[i][j], 0);
      expect(leastAssignmentCost(costs)).toBe(expected);
    }),
    { numRuns: 500 },
  );
});
