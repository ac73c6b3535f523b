import { readOptions } from '../core/options.js';
import { type Backend, callChecks, withBackend } from './backend.js';
import type { BackendName } from './settings.js';

/** Runs a model's method: on `usual`, where the model was fitted, unless `options` names another. */
export async function withModelBackend<Result>(
  usual: BackendName | undefined,
  options: unknown,
  body: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  return withBackend({ backend: usual, ...readOptions(options, callChecks) }, body);
}
