// Runs 'lpsvm' with workers that drop a message that finds no listener, as Deno's do.
import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';
import { selectFeatures } from 'fisher-sketch';
import { dataSet } from './common.js';

const dropping = "require('node:worker_threads').parentPort.on('message', () => {});";
threads.Worker = class extends threads.Worker {
  constructor(file, options) {
    super(`${dropping} import(${JSON.stringify(file)});`, { ...options, eval: true });
  }
};
syncBuiltinESMExports();

const { X, y } = dataSet(6, 10);
const { report } = await selectFeatures(X, y, { method: 'lpsvm', count: 2, C: 10 });
console.log(report.count);
