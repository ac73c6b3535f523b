// Judges a model that gives each row one label.
import { type Backend, withBackend } from '../../backend/backend.js';
import { fitsInMemory } from '../../backend/memory.js';
import type { EncodedLabels, Label } from '../../core/labels.js';
import { encodeLabels } from '../../core/encode-labels.js';
import { requireSameKind } from '../../core/labels.js';
import { listNames } from '../../core/printable.js';
import { readGroups } from '../../data/groups.js';
import { assess, type Study } from '../../evaluation/assess.js';
import { figuresOf } from '../../evaluation/figures.js';
import { withFolds } from '../../evaluation/folded-set.js';
import { askClassifier } from '../../evaluation/held-out.js';
import type { Classifier, Guesses, Learner } from '../../evaluation/learner.js';
import { roundOf } from '../../evaluation/round.js';
import { samplesOf } from '../../files/for-task.js';
import { type Outcome, withScores } from '../../report/outcome.js';
import type { Provenance } from '../../report/page.js';
import type { OneLabelTask } from '../../tasks/registry.js';
import { labelsOf } from '../data.js';
import { readSet } from './common.js';
import type { Work } from './driver.js';
import { atThreshold, positiveAmong } from './positive.js';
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
  const dealing = { folds: foldCount(work), repeats };
  const seed = Number(options.seed ?? 0);
  return withBackend(session.call, async (backend) => {
    const all = await readSet<EncodedLabels>(backend, task, data);
    return withFolds(backend, all, { ...dealing, seed }, async (folded) => {
      const { classes } = folded.set.y;
      const positive = positiveAmong(classes, options);
      const chosen = typeof plan === 'function' ? await plan(folded, backend) : plan;
      const { learner, known } = chosen;
      const idNotes = noteOnRepeatedIds(data);
      const { testRows, ...found } = await assess(
        backend,
        { ...folded, learner },
        {
          permutations,
          seed,
          known,
          seeksTwins: idNotes.length === 0,
          positive: positive === undefined ? undefined : classes.indexOf(positive),
        },
      );
      const [notes, design] = [[...idNotes, ...found.notes], { ...folded.design, testRows }];
      return {
        ...withScores({ ...found, notes, design, classes, positive, from: 'held-out rows' }),
        plan: chosen,
      };
    });
  });
}

/** A trained model on all rows of the data, but those of weight 0. */
export function outcomeOnRows(
  model: Classifier,
  { data, options, session }: Work,
  from: Provenance,
): Promise<Outcome> {
  const [y, { weights }] = [labelsOf(data), data];
  const [positive, deciding] = [positiveAmong(model.classes, options), atThreshold(model, options)];
  const rows = [...y.keys()].filter((row) => weights?.[row] !== 0);
  requireSameKind(y, 'The labels', model.classes);
  const known = new Set<Label>(model.classes);
  const unknown = [...new Set(rows.map((row) => y[row]))].filter((label) => !known.has(label));
  const notes =
    unknown.length > 0
      ? [`The model has no class ${listNames(unknown)}. Those rows count as wrong.`]
      : [];
  return withBackend(session.call, async (backend) => {
    const { classes, codes } = await backend.perform(
      encodeLabels([...rows.map((row) => y[row]), ...known]),
    );
    const wantsScores = fitsInMemory(16 * y.length * classes.length);
    const guesses = await askClassifier(
      backend,
      deciding,
      samplesOf(data),
      { classes, wantsScores },
      backend.nestedCall,
    );
    const groups = data.groups && (await backend.perform(readGroups(data.groups, y.length)));
    const truth = codes.subarray(0, rows.length);
    const rounds = [await backend.perform(roundOf(guesses, rows, truth, { weights, groups }))];
    const place = positive === undefined ? undefined : classes.indexOf(positive);
    const figures = await backend.perform(figuresOf(rounds, classes.length, { positive: place }));
    const threshold = options.threshold as number | undefined;
    return withScores({ ...figures, from, classes, rounds, notes, positive, threshold });
  });
}
