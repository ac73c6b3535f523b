import type { Backend } from '../../backend/backend.js';
import { requireMemory } from '../../backend/memory.js';
import type { EncodedLabels, AnyLabels, Label, Labels } from '../../core/labels.js';
import { readOptions } from '../../core/options.js';
import { anySamples } from '../../data/any-samples.js';
import { priorsFor } from '../../data/priors.js';
import { notesOnLeaks, notesOnSchema } from '../../data/records/notes.js';
import type { AnyRows, ClassifierInput } from '../../data/row-forms.js';
import { oneLabelOrBoolean, type TrainingSet } from '../../data/training-set.js';
import { derivationOf } from '../../features/derived/index.js';
import { leastKnownIn } from '../../features/evidence.js';
import { learnColumns } from '../../features/columns.js';
import { importanceOf } from '../../scores/importance.js';
import { mostBytesToDerive } from '../../search/budget.js';
import { mostSearchRows } from '../../search/scope.js';
import { prepare, prepareHinge } from '../../search/setup.js';
import { fitWith, type Method } from '../method.js';
import { forAnyWeights } from '../tuned/any-weights.js';
import { choiceOf } from '../tuned/state.js';
import { approachFor, unlessBasic } from './approach.js';
import { ClassifierModel, columnWeights } from './model.js';
import { notesOnApproach } from './approach-notes.js';
import { notesOn } from './notes.js';
import { classifierChecks, type ClassifierOptions, type ClassifierSettings } from './options.js';
import { relabelledClassifier } from './relabelled.js';
import type { ClassifierState } from './state.js';
import { trainHingeClassifier } from './train-hinge.js';
import { trainClassifier } from './train.js';

async function trainOnCopies(
  backend: Backend,
  set: TrainingSet<AnyRows>,
  settings: ClassifierSettings,
): Promise<ClassifierState> {
  const { y: labels, groups } = set;
  const approach = approachFor(set.X, settings);
  const input = await backend.perform(learnColumns(set, approach.representation, labels.weights));
  const isHinge = approach.loss === 'hinge';
  const { rows, cols } = input.x;
  const priors = priorsFor(labels, settings.priors);
  requireMemory(
    8 *
      priors.length *
      ((isHinge ? 0 : 2 * cols) + 6 * Math.min(rows, mostSearchRows) + 8 * priors.length),
    `Fitting ${priors.length} classes to ${rows}×${cols} data`,
    'Use fewer classes, rows or columns',
  );
  const options = { ...settings, groups, derived: approach.derived };
  const ofRidge = isHinge ? undefined : await prepare(backend, input, labels, options);
  const setup = ofRidge ?? (await prepareHinge(backend, input, labels, options));
  const trained = await backend.progress.within(1, () =>
    ofRidge
      ? trainClassifier(backend, ofRidge, labels, input)
      : trainHingeClassifier(backend, setup, labels, input),
  );
  const named = unlessBasic(approach);
  const candidates = trained.candidates.map(({ names, kernel, lambda, judged }) => {
    const logLoss = judged.loss / trained.scoredRows;
    return { ...choiceOf(names, kernel, lambda), ...named, logLoss, accuracy: judged.accuracy };
  });
  const notes = [
    ...(await backend.perform(notesOnLeaks(set, labels))),
    ...notesOnSchema(set.schema),
    ...notesOnApproach(approach, settings, input),
    ...notesOn(trained, setup, labels, input),
  ];
  const report = { candidates, filled: setup.profile?.gaps ?? 0, notes, ...backend.usage };
  const stages = [...input.stages, ...trained.stages];
  const { areBooleans = false } = labels;
  const leastKnown = await leastKnownIn(
    backend,
    setup,
    () => importanceOf(columnWeights(trained), trained.relevance),
    derivationOf(trained.choice.representation),
  );
  const { map, calibration, relevance, linearWeights, ordinary } = trained;
  const learnt = { stages, map, calibration, relevance, linearWeights, leastKnown, ordinary };
  return { ...learnt, choice: { ...trained.choice, ...named }, areBooleans, priors, report };
}

export const classifierMethod: Method<
  ClassifierModel<Label>,
  ClassifierSettings,
  AnyRows,
  EncodedLabels,
  ClassifierState
> = {
  kind: 'classifier',
  searchOrder: (rows) => Math.min(rows, mostSearchRows),
  copyBytes: mostBytesToDerive,
  modelOf: (state, backend) => new ClassifierModel(state, backend),
  rows: anySamples,
  targets: oneLabelOrBoolean,
  takesWeights: true,
  readOptions: (options) => readOptions(options, classifierChecks),
  relabelled: relabelledClassifier,
  train: forAnyWeights(trainOnCopies),
};

/**
 * Trains a classifier that tunes itself and gives calibrated probabilities. It fills gaps, and
 * chooses the representation, the preprocessing, the ridge and the kernel by how well held-out rows are predicted.
 *
 * @param X - n samples: a matrix, dense or sparse, in which NaN, null and undefined are gaps; an
 * array of texts; or an array of objects, with numbers, categories, texts, lists and dates. Float arrays are borrowed, and never changed.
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
export function fitClassifier(
  X: ClassifierInput,
  y: unknown,
  options?: ClassifierOptions,
): Promise<ClassifierModel> {
  return fitWith(classifierMethod, { X, y }, options);
}
