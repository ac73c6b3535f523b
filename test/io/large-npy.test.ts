import { describe, expect, test } from 'vitest';
import { readDataset } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { npy } from '../support/npy.js';
import { scratch } from '../support/scratch.js';

const { file } = scratch();
const cols = 1001;

// Each is read straight into its array, in two pieces.
describe.each([
  ['<f8', Float64Array, 2200],
  ['<f4', Float32Array, 4400],
])('a large file of %s', (descr, Kind, rows) => {
  const values = new Kind(rows * cols).map((_, at) => at % 9973);
  const saved = (data) => file('large.npy', npy(descr, [rows, cols], Buffer.from(data.buffer)));

  test('keeps every value', async () => {
    const { X } = await readDataset(saved(values));
    expect(X).toMatchObject({ rows, cols, data: expect.any(Kind) });
    expect(Buffer.from(X.data.buffer).equals(Buffer.from(values.buffer))).toBe(true);
  });

  test('has its gaps and infinities found', async () => {
    const gapped = values.with(cols + 2, NaN);
    await expectFailure(readDataset(saved(gapped)), 'BAD_FILE', /row 2, column 3.*missing/);
    const { notes } = await readDataset(saved(gapped), { missing: 'keep' });
    expect(notes).toContain('The data has 1 gap.');
    await expectFailure(
      readDataset(saved(gapped.with(-2, -Infinity)), { missing: 'keep' }),
      'BAD_FILE',
      new RegExp(`row ${rows}, column 1000.*-Infinity`),
    );
  });
});
