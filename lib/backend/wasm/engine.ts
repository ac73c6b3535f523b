import type { Steps } from '../../core/steps.js';
import type { Engine } from '../engine.js';
import { jsEngine } from '../js-engine.js';
import { type Kernel, stepsOf } from '../kernel.js';
import { measuredRates } from '../rates.js';
import { instantiate, Workspace } from './module.js';
import { portOf } from './ports.js';

/**
 * Runs kernels as the JavaScript engine does, with the heavy loops of dense data in WebAssembly.
 * Throws if the module cannot run here.
 */
export function wasmEngine(): Engine {
  const routines = instantiate();

  function ported<Arguments>(kernel: Kernel<Arguments>): Kernel<Arguments> {
    const plan = kernel.plan?.bind(kernel);
    if (plan) return { ...kernel, inJavaScript: (input) => stepsOf(plan(input), ported) };
    const port = portOf(kernel);
    if (!port) return kernel;
    return {
      ...kernel,
      *inJavaScript(input): Steps<unknown> {
        const space = new Workspace(routines);
        try {
          return yield* port(space, input);
        } finally {
          space.release();
        }
      },
    };
  }

  return {
    name: 'wasm',
    leavesThreadFree: false,
    info: () => ({
      ...jsEngine.info(),
      name: 'wasm',
      quickGramBits: [16],
      rates: measuredRates.wasm,
    }),
    run: (kernel, input, supervisor) => jsEngine.run(ported(kernel), input, supervisor),
    runSync: (kernel, input) => jsEngine.runSync(ported(kernel), input),
  };
}
