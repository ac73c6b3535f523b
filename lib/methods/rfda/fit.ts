import { type Backend, withBackend } from '../../backend/backend.js';
import {
  type EncodedLabels,
  type LabelOf,
  type Labels,
  trainingLabels,
} from '../../core/labels.js';
import type { MatrixLike } from '../../core/matrix.js';
import type { GroupIds } from '../../data/groups.js';
import { type InputMatrix, openOperator, readInputMatrix } from '../../operator/open.js';
import type { DataOperator } from '../../operator/operator.js';
import { type LabelledOperator, rowsIfInMemory } from './folds.js';
import { RfdaModel, type RfdaState } from './model.js';
import { readRfdaOptions, type RfdaOptions, type RfdaSettings } from './options.js';
import { requireSuitable, train } from './train.js';
import { settleLambda, withNotes } from './tune.js';

/**
 * Fits a model to any operator, for checked labels and settings. `forTuning` serves `lambda: 'cv'`.
 */
export async function fitOperator(
  operator: DataOperator,
  labels: EncodedLabels,
  settings: RfdaSettings,
  started: number,
  forTuning?: Pick<LabelledOperator, 'takeRows' | 'groups'>,
): Promise<RfdaState> {
  requireSuitable(operator, labels, settings);
  const { notes, ...settled } = await settleLambda({ operator, labels, ...forTuning }, settings);
  const state = await operator.backend.progress.within(1, () =>
    train(operator, labels, settled, started),
  );
  return withNotes(state, notes);
}

/** Checks a training set. */
export async function readLabelledRows(
  backend: Backend,
  X: unknown,
  y: unknown,
): Promise<{ x: InputMatrix; labels: EncodedLabels }> {
  backend.progress.enter('checking', 0.01);
  const x = await readInputMatrix(backend, X);
  return { x, labels: await backend.perform(trainingLabels(y, x.rows)) };
}

/**
 * Trains a classifier by regularised Fisher discriminant analysis.
 *
 * @param X - n×d, a sample a row; dense or sparse. Float arrays are borrowed, and never changed.
 * @param y - n labels of at least two classes.
 * @example
 * const model = await fitRfda([[0, 1], [1, 1], [4, 0], [5, 1]], ['a', 'a', 'b', 'b']);
 * await model.predict([[4, 1]]); // ['b']
 * @throws `INVALID_ARGUMENT`, `SHAPE_MISMATCH` or `NOT_FINITE` for bad data or options;
 * `TOO_LARGE` beyond the memory limit; `NOT_CONVERGED` or `DIVERGED` if the solver fails.
 */
export function fitRfda<Y extends Labels>(
  X: MatrixLike,
  y: Y | undefined,
  options?: RfdaOptions,
): Promise<RfdaModel<LabelOf<Y>>>;
/** The signature that TypeScript reads where `fitRfda` is passed as a value. */
export function fitRfda(X: MatrixLike, y: Labels, options?: RfdaOptions): Promise<RfdaModel>;
export function fitRfda(X: MatrixLike, y: unknown, options?: RfdaOptions): Promise<RfdaModel> {
  return fitRfdaInGroups(X, y, options, undefined);
}

/** `fitRfda`, whose `lambda: 'cv'` holds each group out together. */
export async function fitRfdaInGroups(
  X: unknown,
  y: unknown,
  options: unknown,
  groups: GroupIds | undefined,
): Promise<RfdaModel> {
  const started = performance.now();
  const settings = readRfdaOptions(options);
  return withBackend(settings, async (backend) => {
    const { x, labels } = await readLabelledRows(backend, X, y);
    const operator = await openOperator(backend, x, {
      center: true,
      standardize: settings.standardize,
    });
    const state = await fitOperator(operator, labels, settings, started, {
      takeRows: rowsIfInMemory(backend, x),
      groups,
    });
    return new RfdaModel(state, settings.backend);
  });
}
