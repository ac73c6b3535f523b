// An HTTP service that keeps predicting while it retrains. Run it with: npx tsx examples/server.ts
import { fitRfda, type Label, type RfdaModel, type RfdaOptions } from 'fisher-sketch';
import { type Reply, serve } from './json-service.js';

interface Body {
  X: number[][];
  y: Label[];
  options?: Pick<RfdaOptions, 'lambda' | 'iterations'>;
}

let model: RfdaModel | undefined;
let training: AbortController | undefined;

/** The old model answers until the new one is whole. Newer data stops a fit that is under way. */
async function retrain({ X, y, options }: Body): Promise<Reply> {
  training?.abort();
  const { signal } = (training = new AbortController());
  try {
    model = await fitRfda(X, y, {
      lambda: options?.lambda,
      iterations: options?.iterations,
      signal,
    });
    return [200, model.report];
  } catch (error) {
    if (error === signal.reason) return [409, { error: 'Newer data came.' }];
    throw error;
  }
}

serve<Body>({
  '/train': retrain,
  '/predict': async ({ X }) =>
    model ? [200, await model.predict(X)] : [503, { error: 'No model has been trained yet.' }],
});
