import { withBackend } from '../../backend/backend.js';
import { requireMemory } from '../../backend/memory.js';
import { requireNotEmpty } from '../../core/input.js';
import {
  type AnyLabels,
  type Label,
  type Labels,
  toPlainLabels,
  trainingLabels,
} from '../../core/labels.js';
import { readOptions, requireOneEach } from '../../core/options.js';
import { type ClassifierInput, readTrainingInput } from '../../data/row-forms.js';
import { learnColumns } from '../../features/stages/inputs.js';
import { mostSearchRows } from '../../search/scope.js';
import { prepare } from '../../search/setup.js';
import { ClassifierModel } from './model.js';
import { notesOn } from './notes.js';
import { classifierChecks, type ClassifierOptions, priorsFor } from './options.js';
import { trainClassifier } from './train.js';

/**
 * Trains a classifier that tunes itself and gives calibrated probabilities. It fills gaps, and
 * chooses the preprocessing, the ridge and the kernel by how well held-out rows are predicted.
 *
 * @param X - n samples: a matrix, dense or sparse, in which NaN, null and undefined are gaps; an
 * array of texts; or an array of objects. Float arrays are borrowed, and never changed.
 * @param y - n labels of at least two classes: strings, numbers or booleans.
 * @example
 * const model = await fitClassifier(X, y, { groups: patientIds });
 * const [[best]] = await model.rank([newRow], 1); // { label: 'tumour', probability: 0.93 }
 * @throws `INVALID_ARGUMENT` or `SHAPE_MISMATCH` for bad data or options; `NOT_FINITE` for an
 * infinity; `TOO_LARGE` beyond the memory limit.
 */
export function fitClassifier(
  X: ClassifierInput,
  y: ArrayLike<string>,
  options?: ClassifierOptions,
): Promise<ClassifierModel<string>>;
export function fitClassifier(
  X: ClassifierInput,
  y: ArrayLike<number> | BigInt64Array | BigUint64Array,
  options?: ClassifierOptions,
): Promise<ClassifierModel<number>>;
export function fitClassifier(
  X: ClassifierInput,
  y: ArrayLike<boolean>,
  options?: ClassifierOptions,
): Promise<ClassifierModel<boolean>>;
export function fitClassifier(
  X: ClassifierInput,
  y: Labels | undefined,
  options?: ClassifierOptions,
): Promise<ClassifierModel<Label>>;
export function fitClassifier(
  X: ClassifierInput,
  y: AnyLabels,
  options?: ClassifierOptions,
): Promise<ClassifierModel>;
export async function fitClassifier(
  X: ClassifierInput,
  y: unknown,
  options?: ClassifierOptions,
): Promise<ClassifierModel> {
  const started = performance.now();
  const settings = readOptions(options, classifierChecks);
  return withBackend(settings, async (backend) => {
    backend.progress.enter('checking', 0.01);
    const input = await backend.perform(readTrainingInput(X, settings.featureNames));
    const { x, stages, isText } = await backend.perform(learnColumns(input));
    requireNotEmpty(x, 'X');
    requireOneEach(input.featureNames, 'featureNames', x.cols, 'columns');
    const { labels: plain, areBooleans } = await backend.perform(toPlainLabels(y, 'y', x.rows));
    const labels = await backend.perform(trainingLabels(plain, x.rows));
    const priors = priorsFor(labels, settings.priors);
    requireMemory(
      8 * priors.length * (2 * x.cols + 6 * Math.min(x.rows, mostSearchRows) + 8 * priors.length),
      `Fitting ${priors.length} classes to ${x.rows}×${x.cols} data`,
      'Use fewer classes, rows or columns',
    );
    const setting = await prepare(backend, { x, isText }, labels, settings);
    const trained = await backend.progress.within(1, () =>
      trainClassifier(backend, setting, labels),
    );
    const report = {
      candidates: trained.candidates.map(({ preprocess, kernel, lambda, judged }) => {
        const logLoss = judged.loss / trained.scoredRows;
        return { preprocess, kernel, lambda, logLoss, accuracy: judged.accuracy };
      }),
      filled: setting.profile.gaps,
      notes: notesOn(trained, setting, labels, areBooleans),
      backend: backend.name,
      seconds: (performance.now() - started) / 1000,
    };
    return new ClassifierModel(
      { ...trained, stages: [...stages, ...trained.stages], areBooleans, priors, report },
      settings.backend,
    );
  });
}
