import type { EngineName } from '../backend/engine.js';
import * as is from '../core/checks.js';
import type { Checked, Checks } from '../core/options.js';
import type { StoredModel } from './codec.js';

/**
 * What every report has, and the fields that `checks` name.
 * Names in a report are only shown, so those of a later release may pass.
 */
export function storedReport<C extends Checks>(
  stored: StoredModel,
  checks: C,
): Required<Checked<C>> & { backend: EngineName; seconds: number } {
  const all = { ...checks, backend: is.text, seconds: is.nonNegativeNumber };
  return stored.field('report', is.fieldsOf(all)) as ReturnType<typeof storedReport<C>>;
}

/** For a fit that may have used a sketch. */
export const sketchOrNull = is.orNull(is.fieldsOf({ kind: is.text, size: is.positiveInteger }));
