// Judges a model that gives each row one label.
import { type Backend, withBackend } from '../../backend/backend.js';
import { fitsInMemory } from '../../backend/memory.js';
import type { EncodedLabels, Label } from '../../core/labels.js';
import { encodeLabels, requireSameKind } from '../../core/labels.js';
import { listNames } from '../../core/printable.js';
import { assess, type Study } from '../../evaluation/assess.js';
import { designFolds } from '../../evaluation/design.js';
import { figuresOf } from '../../evaluation/figures.js';
import { askClassifier } from '../../evaluation/held-out.js';
import type { Classifier, Guesses, Learner } from '../../evaluation/learner.js';
import { samplesOf } from '../../files/for-task.js';
import { type Outcome, withScores } from '../../report/outcome.js';
import type { Provenance } from '../../report/page.js';
import type { OneLabelTask } from '../../tasks/registry.js';
import { labelsOf } from '../data.js';
import { readSet } from './common.js';
import type { Work } from './driver.js';
import { foldCount, noteOnRepeatedIds, validationSettings } from './validation.js';

/** What to fit in the folds, with their guesses where there is a quicker way to them. */
export interface FoldPlan {
  learner: Learner<Classifier>;
  known?: Guesses[];
}

/** Cross-validates on the rows as `task` takes them. The outcome comes with the plan. */
export function heldOutOutcome<Chosen extends FoldPlan>(
  task: OneLabelTask,
  work: Work,
  plan: Chosen | ((folds: Omit<Study, 'learner'>, backend: Backend) => Promise<Chosen>),
): Promise<Outcome & { plan: Chosen }> {
  const { data, options, session } = work;
  const { repeats, permutations } = validationSettings(options);
  const dealing = { folds: foldCount(work), repeats, groups: data.groups };
  const seed = Number(options.seed ?? 0);
  return withBackend(session.call, async (backend) => {
    const set = await readSet<EncodedLabels>(backend, task, data);
    const design = await backend.perform(designFolds(set.y, dealing, seed));
    const chosen = typeof plan === 'function' ? await plan({ set, design }, backend) : plan;
    const { learner, known } = chosen;
    const idNotes = noteOnRepeatedIds(data);
    const how = { permutations, seed, known, seeksTwins: idNotes.length === 0 };
    const found = await assess(backend, { set, design, learner }, how);
    const [notes, { classes }] = [[...idNotes, ...found.notes], set.y];
    return {
      ...withScores({ ...found, notes, design, classes, from: 'held-out rows' }),
      plan: chosen,
    };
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
