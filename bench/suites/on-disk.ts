// A fit of a 4 GB NPY file, read in pieces, against the same fit in memory.
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fitRfda, loadModel, openMatrix, saveModel } from 'fisher-sketch';
import { requireAccurate } from '../contenders.js';
import { inChild } from '../in-child.js';
import { npyBytes } from '../npy.js';
import { residentMemory } from '../peak-memory.js';
import type { Row, Suite } from '../suite.js';
import { denseWorkload } from '../workloads.js';

export async function fitFile(path: string, y: number[]): Promise<Row> {
  const row: Row = {};
  const { peak } = await residentMemory(async () => {
    const model = await fitRfda(await openMatrix(path), y);
    await saveModel(model, `${path}.model`);
    Object.assign(row, {
      route: model.report.preconditioner ?? 'exact',
      passes: model.report.errorEstimates.length + 1,
      'on disk (s)': model.report.seconds,
    });
  });
  return { ...row, 'peak of the whole process (MB)': peak / 1e6 };
}

export const suite: Suite = {
  slow: true,
  async run({ shape: [rows, cols, classes] = [2000, 250_000, 10] }) {
    const folder = mkdtempSync(join(tmpdir(), 'fisher-bench-'));
    try {
      const { X, y } = await denseWorkload(rows, cols, classes);
      const path = join(folder, 'x.npy');
      await writeFile(path, npyBytes(X), { flush: true });
      const inMemory = await fitRfda(X, y);
      const row = inChild(import.meta.url, 'fitFile', path, [...y]) as Row;
      const model = await loadModel(`${path}.model`);
      requireAccurate(
        'The fit on disk',
        model.kind === 'rfda' ? model.projection.data : [],
        inMemory.projection.data,
      );
      return [
        {
          title: `${rows}×${cols} in a file of ${X.data.byteLength / 1e9} GB`,
          rows: [{ ...row, 'in memory (s)': inMemory.report.seconds }],
          highlights: [
            {
              what: 'A fit of a 4 GB NPY file of 2,000×250,000, from the page cache',
              column: 'on disk (s)',
              unit: ' s',
            },
            {
              what: "The whole process's peak memory in it",
              column: 'peak of the whole process (MB)',
              unit: ' MB',
            },
          ],
        },
      ];
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};
