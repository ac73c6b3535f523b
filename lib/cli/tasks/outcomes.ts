// Judges a model that gives each row one label.
import { type Backend, withBackend } from '../../backend/backend.js';
import { fitsInMemory } from '../../backend/memory.js';
import { encodeLabels, type Label, requireSameKind, trainingLabels } from '../../core/labels.js';
import { designFolds } from '../../evaluation/design.js';
import { figuresOf } from '../../evaluation/figures.js';
import { askClassifier, type Guesses } from '../../evaluation/held-out.js';
import type { Classifier } from '../../evaluation/learner.js';
import { listNames } from '../../files/file-errors.js';
import { type Outcome, withScores } from '../../report/outcome.js';
import type { Provenance } from '../../report/page.js';
import { assess, type Subject } from '../../tasks/assess.js';
import { labelsOf, samplesOf } from '../data.js';
import type { Work } from './task.js';
import { foldCount, noteOnRepeatedIds, validationSettings } from './validation.js';

/** Says what to fit in the folds. It may bring their guesses, if it has a quicker way to them. */
export type FoldPlan = (
  folds: Omit<Subject, 'method'>,
  backend: Backend,
) => Promise<{ method: Subject['method']; known?: Guesses[] }>;

export function heldOutOutcome(work: Work, plan: FoldPlan): Promise<Outcome> {
  const { data, options, session } = work;
  const { repeats, permutations } = validationSettings(options);
  const dealing = { folds: foldCount(work), repeats, groups: data.groups };
  const seed = Number(options.seed ?? 0);
  return withBackend(session.call, async (backend) => {
    const labels = await backend.perform(trainingLabels(labelsOf(data), data.X.rows));
    const design = await backend.perform(designFolds(labels, dealing, seed));
    const folds = { samples: samplesOf(data), labels, design };
    const { method, known } = await plan(folds, backend);
    const idNotes = noteOnRepeatedIds(data);
    const seeksTwins = idNotes.length === 0;
    const found = await assess(
      backend,
      { ...folds, method },
      { permutations, seed, known, seeksTwins },
    );
    const notes = [...idNotes, ...found.notes];
    return withScores({ ...found, notes, design, classes: labels.classes, from: 'held-out rows' });
  });
}

/** A trained model on all rows of the data. */
export function outcomeOnRows(
  model: Classifier,
  { data, session }: Work,
  from: Provenance,
): Promise<Outcome> {
  const y = labelsOf(data);
  requireSameKind(y, 'The labels', model.classes);
  const known = new Set<Label>(model.classes);
  const unknown = [...new Set(y)].filter((label) => !known.has(label));
  const notes =
    unknown.length > 0
      ? [`The model has no class ${listNames(unknown)}. Those rows count as wrong.`]
      : [];
  return withBackend(session.call, async (backend) => {
    const { classes, codes } = await backend.perform(encodeLabels([...y, ...known]));
    const wantsScores = fitsInMemory(16 * y.length * classes.length);
    const guesses = await askClassifier(
      backend,
      model,
      samplesOf(data),
      { classes, wantsScores },
      backend.nestedCall,
    );
    const rounds = [{ ...guesses, rows: [...y.keys()], truth: codes.subarray(0, y.length) }];
    const figures = await backend.perform(figuresOf(rounds, classes.length));
    return withScores({ ...figures, from, classes, rounds, notes });
  });
}
