// A program for Node.js, which prints what it found.
import { strict as assert } from 'node:assert';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import * as sketch from 'fisher-sketch';
import { exercise } from './exercise.js';

async function useFiles(folder) {
  writeFileSync(`${folder}/table.csv`, 'a,b,kind\n0,1,x\n1,1.5,x\n5,2,z\n6,3.5,z\n');
  const { X, y } = await sketch.readDataset(`${folder}/table.csv`, { label: 'kind' });
  await sketch.saveModel(await sketch.fitRfda(X, y), `${folder}/table.model`);
  const model = await sketch.loadModel(`${folder}/table.model`);
  assert.deepEqual(await model.predict(X), ['x', 'x', 'z', 'z']);
}

const folder = mkdtempSync(`${tmpdir()}/fisher-app-`);
useFiles(folder)
  .finally(() => rmSync(folder, { recursive: true }))
  .then(() => exercise(sketch))
  .then((found) => console.log(JSON.stringify(found)));
