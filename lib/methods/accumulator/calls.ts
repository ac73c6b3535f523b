// The bodies of an accumulator's methods. A page loads them on first use.
import { type Backend, callChecks, withBackend } from '../../backend/backend.js';
import { requireSameKind } from '../../core/labels.js';
import { readOptions } from '../../core/options.js';
import { RfdaModel } from '../rfda/model.js';
import { fitToSums, readFitOptions } from './fit.js';
import { withRows } from './gather.js';
import { type LabelledRows, readRows, requireSameColumns, rowChecks } from './read-rows.js';
import { extendedNearMean } from './origin.js';
import { without } from './removal.js';
import type { RunningSums } from './state.js';
import { discard } from './memory.js';
import { columnSumsOf, combined, noRows } from './sums.js';
import { turnIfOverdue } from './turns.js';

/** Undefined stands for no rows. */
type Held = RunningSums | undefined;

export { discard };

function withGivenRows(
  state: Held,
  [X, y, options]: unknown[],
  change: (backend: Backend, rows: LabelledRows) => Promise<Held>,
): Promise<Held> {
  const settings = readOptions(options, rowChecks);
  return withBackend(settings, async (backend) => {
    await turnIfOverdue();
    const rows = await readRows(backend, state, { X, y }, settings);
    if (!rows) return state;
    backend.progress.enter('gram', 1);
    const result = await change(backend, rows);
    return result && { ...result, featureNames: state?.featureNames ?? settings.featureNames };
  });
}

export function add(state: Held, given: unknown[]): Promise<Held> {
  return withGivenRows(state, given, (backend, rows) => withRows(backend, state, rows));
}

export function remove(state: Held, given: unknown[]): Promise<Held> {
  return withGivenRows(state, given, async (backend, rows) => {
    const gone = await withRows(backend, undefined, rows);
    const rest = await without(backend, state, gone);
    discard(gone);
    return rest;
  });
}

export function merge(state: Held, other: Held, options: unknown): Promise<Held> {
  return withBackend(readOptions(options, callChecks), async (backend) => {
    if (!other) return state;
    const cols = other.origin.length;
    if (state) requireSameColumns(state, 'The other accumulator', { ...other, cols });
    requireSameKind(other.classes, 'other.classes', state?.classes ?? []);
    backend.progress.enter('gram', 1);
    const result = await extendedNearMean(backend, state ?? noRows(other.origin), async (start) => {
      const both = await combined(backend, start, 1, other);
      return [both, await columnSumsOf(backend, both)];
    });
    return { ...result, featureNames: state?.featureNames ?? other.featureNames };
  });
}

export function fit(state: Held, options: unknown): Promise<RfdaModel> {
  const settings = readFitOptions(options);
  return withBackend(
    settings,
    async (backend) => new RfdaModel(await fitToSums(backend, state, settings), settings.backend),
  );
}
