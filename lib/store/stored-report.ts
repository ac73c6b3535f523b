import type { EngineName } from '../backend/engine.js';
import {
  type Checked,
  type Checks,
  fieldsOf,
  nonNegativeNumber,
  orNull,
  positiveInteger,
  text,
} from '../core/options.js';
import type { StoredModel } from './codec.js';

/**
 * What every report has, and the fields that `checks` name.
 * Names in a report are only shown, so those of a later release may pass.
 */
export function storedReport<C extends Checks>(
  stored: StoredModel,
  checks: C,
): Required<Checked<C>> & { backend: EngineName; seconds: number } {
  const all = { ...checks, backend: text, seconds: nonNegativeNumber };
  return stored.field('report', fieldsOf(all)) as ReturnType<typeof storedReport<C>>;
}

/** For a fit that may have used a sketch. */
export const sketchOrNull = orNull(fieldsOf({ kind: text, size: positiveInteger }));
