import type { Backend } from '../../backend/backend.js';
import type { EncodedLabels, LabelOf, Labels } from '../../core/labels.js';
import type { MatrixLike } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import { numbersOrFile } from '../../data/row-forms.js';
import { oneLabel } from '../../data/training-set.js';
import { fitWeighted } from '../../data/weighted-set.js';
import { rowWeights } from '../../data/weights.js';
import type { InputMatrix } from '../../operator/open.js';
import { fitWith, type Method, readExamples } from '../method.js';
import { type OpenedSet, openSet } from './folds.js';
import { RfdaModel, type RfdaState } from './model.js';
import { rfdaChecks, type RfdaOptions, type RfdaSettings, settleOptions } from './options.js';
import { relabelledRfda } from './relabelled.js';
import { requireSuitable, train } from './train.js';
import { settleLambda } from './tune.js';

/** Fits a model to the operator of a training set. */
export async function fitOperator(set: OpenedSet, settings: RfdaSettings): Promise<RfdaState> {
  const { operator, y: labels } = set;
  requireSuitable(operator, labels, settings);
  const { notes, ...settled } = await settleLambda(set, settings);
  const state = await operator.backend.progress.within(1, () => train(operator, labels, settled));
  if (!notes) return state;
  return {
    ...state,
    report: { ...state.report, notes: [...(state.report.notes ?? []), ...notes] },
  };
}

export const rfdaMethod: Method<RfdaModel, RfdaSettings, InputMatrix, EncodedLabels, RfdaState> = {
  kind: 'rfda',
  modelOf: (state, backend) => new RfdaModel(state, backend),
  rows: numbersOrFile,
  targets: oneLabel,
  takesWeights: true,
  readOptions: (options) =>
    settleOptions(readOptions(options, { ...rfdaChecks, weights: rowWeights })),
  async train(backend, set, settings) {
    const state = await fitWeighted(backend, set, async (weighted) =>
      fitOperator(await openSet(backend, weighted, settings), settings),
    );
    return Object.assign(state, { featureNames: set.featureNames });
  },
  relabelled: relabelledRfda,
};

/** Checks X and y for a study of RFDA. */
export async function readLabelledRows(
  backend: Backend,
  X: unknown,
  y: unknown,
): Promise<{ x: InputMatrix; labels: EncodedLabels }> {
  const set = await readExamples(backend, rfdaMethod, { X, y });
  return { x: set.X, labels: set.y };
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
  return fitWith(rfdaMethod, { X, y }, options);
}
