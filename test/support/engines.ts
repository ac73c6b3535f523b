import { afterAll, beforeAll, describe, expect } from 'vitest';
import { Backend } from '../../lib/backend/backend.js';
import { loadAddon } from '../../lib/backend/native-engine.js';
import { FisherSketchError } from '../../lib/index.js';
import { ifThorough, isThorough } from './thorough.js';

export const addon = loadAddon();
export const backends = ['native', 'wasm', 'js'] as const;
/** For tests that take long in JavaScript. */
export const affordableBackends = isThorough ? backends : ['native'];

function use(isa, threads: number) {
  addon.limitIsa(isa);
  addon.setThreads(threads);
}

/**
 * Declares the tests for JavaScript, for WebAssembly, and for each instruction set that this CPU has.
 * `npm test` keeps to JavaScript and the best of those sets.
 */
export function onEveryEngine(declare: (backend: Backend) => void) {
  for (const backend of ['js', ...ifThorough('wasm')])
    describe(backend, () => declare(new Backend({ backend })));
  const before = addon.info();
  for (const isa of isThorough ? before.supported : [before.instructionSet]) {
    describe(isa, () => {
      // Three threads cut most sizes unevenly.
      beforeAll(() => use(isa, 3));
      afterAll(() => use(before.instructionSet, before.threads));
      declare(new Backend({ backend: 'native' }));
    });
  }
}

/** Expects a promise, or a function, to fail with this code and a matching message. */
export async function expectFailure(
  action: Promise<unknown> | (() => unknown),
  code: string,
  message: RegExp,
) {
  const error = await (async () => (typeof action === 'function' ? action() : action))().then(
    () => 'no error',
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(FisherSketchError);
  expect({ code: error.code, message: error.message }).toEqual({
    code,
    message: expect.stringMatching(message),
  });
}
