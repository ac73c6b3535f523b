/* global test, expect */
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const sketch = require('fisher-sketch');

test('reads a file, trains and predicts on every backend', async () => {
  const folder = mkdtempSync(`${tmpdir()}/fisher-jest-`);
  writeFileSync(`${folder}/table.csv`, 'a,b,kind\n0,1,x\n1,1.5,x\n5,2,z\n6,3.5,z\n');
  const { X, y } = await sketch.readDataset(`${folder}/table.csv`, { label: 'kind' });
  for (const backend of ['native', 'wasm', 'js']) {
    await sketch.saveModel(await sketch.fitRfda(X, y, { backend }), `${folder}/table.model`);
    const model = await sketch.loadModel(`${folder}/table.model`);
    const row = { rows: 1, cols: 2, data: Float32Array.of(5.5, 3) };
    expect([model.report.backend, await model.predict(row, { backend })]).toEqual([backend, ['z']]);
  }
  expect([...(await sketch.selectFeatures(X, y, { method: 'lpsvm', count: 1 })).indices]).toEqual([
    0,
  ]);
  rmSync(folder, { recursive: true });
});

test('throws its own errors', async () => {
  await expect(sketch.fitRfda([], [])).rejects.toBeInstanceOf(sketch.FisherSketchError);
});
