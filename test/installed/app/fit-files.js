// Usage: node fit-files.js JOBS. For each job, it fits a model on the addon and uses it there.
import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import * as sketch from 'fisher-sketch';

const file = process.argv[2];
const backend = 'native';
const results = [];
for (const { method, X, y, options } of deserialize(readFileSync(file))) {
  const model = await sketch[method](X, y, { ...options, backend });
  results.push({ bytes: sketch.serializeModel(model), predicted: await model.predict(X) });
}
writeFileSync(`${file}.out`, serialize({ arch: process.arch, results }));
