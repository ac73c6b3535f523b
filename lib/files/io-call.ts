import { type Backend, type CallOptions, withBackend } from '../backend/backend.js';

/** Runs a call that needs pauses, the signal and progress, but not the addon. */
export function withoutAddon<Result>(
  { signal, onProgress }: CallOptions,
  body: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  return withBackend({ signal, onProgress, backend: 'js' }, body);
}
