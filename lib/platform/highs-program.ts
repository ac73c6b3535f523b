// What the thread of highs-thread.ts runs: it says when it is ready, and then answers each program.
import { parentPort } from 'node:worker_threads';
import highsLoader, { type Highs, type ModelData } from 'highs';

// The package's types describe its CommonJS build, which wraps this function.
const loadHighs = highsLoader as unknown as () => Promise<Highs>;
const highs = await loadHighs();

parentPort?.on('message', (program: ModelData) => {
  highs.withModel(program, (model) => {
    model.options.set({ output_flag: false, presolve: 'off' });
    model.run();
    const optimal = model.getModelStatus() === highs.constants.modelStatus.optimal;
    parentPort?.postMessage(optimal ? model.getSolution().colValue : null);
  });
});
parentPort?.postMessage('ready');
