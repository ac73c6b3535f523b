// The self-tuning classifier.
import type { Label } from '../../core/labels.js';
import { brief, grouped } from '../../core/printable.js';
import { recipeNames } from '../../features/registry.js';
import { readsTexts } from '../../features/stages/inputs.js';
import { ClassifierModel } from '../../methods/classifier/model.js';
import { choiceInWords } from '../../report/choice.js';
import { foldMethod } from '../../tasks/fold-method.js';
import { methods } from '../../tasks/tasks.js';
import { classifierWeights } from '../../tasks/weights.js';
import { samplesOf } from '../data.js';
import { priorsFlag, seedFlag } from '../flags.js';
import { aligned } from '../session.js';
import { classesLine } from './class-summary.js';
import { byRefitting, classificationTask } from './classification.js';
import { directionRows, predictWithProbabilities } from './discriminant-rows.js';
import type { Task } from './task.js';
import { trainingOptions } from './validation.js';

type Trained = ClassifierModel<Label>;

/** A program may have trained it on booleans, which a file holds as words. */
export function withPlainLabels(model: ClassifierModel): Trained {
  const state = ClassifierModel.stateOf(model);
  if (!state.areBooleans) return model as Trained;
  const rfda = { ...state.rfda, classes: model.classes.map(String) };
  return new ClassifierModel({ ...state, rfda, areBooleans: false });
}

export const autoTask: Task<Trained> = {
  name: 'auto',
  kind: 'classifier',
  reads: { missing: 'keep', takesTexts: true, mayStayOnDisk: true },
  flags: {
    preprocess: { value: 'NAME', help: `auto (default), ${recipeNames.join(', ')}` },
    kernel: { value: 'NAME', help: 'auto (default), linear or rbf' },
    lambda: { value: 'X', help: 'the ridge, above 0 (default: searched)' },
    priors: priorsFlag,
    seed: seedFlag,
  },
  check: (options) => methods.auto(trainingOptions(options)),
  ...classificationTask({
    ...byRefitting<Trained>(({ options }, classes) =>
      foldMethod('auto', trainingOptions(options), classes),
    ),
    page: async (evidence) => (await import('../../report/auto-page.js')).autoPage(evidence),
  }),
  weights: classifierWeights,

  describe(model) {
    const { classes, choice, priors, report } = model;
    const { stages, relevance } = ClassifierModel.stateOf(model);
    const isText = readsTexts(stages);
    const words = choiceInWords(choice);
    return {
      json: { features: relevance.length, classes, choice, priors: [...priors], report },
      lines: [
        ...aligned([
          [isText ? 'Words' : 'Features', grouped(relevance.length)],
          classesLine(classes),
          ['Scaling', `${choice.preprocess}: ${words.preprocess}`],
          ['Kernel', `${choice.kernel}: ${words.kernel}`],
          ['Lambda', brief(choice.lambda)],
          [
            'Search',
            `${report.candidates.length} tried on held-out rows, ${report.backend} backend`,
          ],
        ]),
        ...report.notes,
      ],
    };
  },

  inputs(model) {
    const { classes, featureNames } = model;
    const { stages, relevance } = ClassifierModel.stateOf(model);
    const isText = readsTexts(stages);
    return isText
      ? { cols: 0, texts: true, classes }
      : { cols: relevance.length, featureNames, classes, toleratesAbsent: true };
  },

  predict: predictWithProbabilities,

  transform: (model, work) =>
    directionRows(ClassifierModel.stateOf(model).rfda.rotation.cols, work, (components) =>
      model.transform(samplesOf(work.data), { components, ...work.session.call }),
    ),
};
