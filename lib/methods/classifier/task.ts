import type { Label } from '../../core/labels.js';
import { brief } from '../../core/printable.js';
import type { AnyRows } from '../../data/row-forms.js';
import { recipeNamed, recipeNames } from '../../features/registry.js';
import { readsTexts } from '../../features/stages/inputs.js';
import { priorsFlag, seedFlag } from '../flags.js';
import type { Task } from '../task.js';
import { classifierMethod } from './fit.js';
import { ClassifierModel } from './model.js';
import type { ClassifierSettings } from './options.js';
import type { ClassifierChoice } from './train.js';

const boundaries: Record<ClassifierChoice['kernel'], string> = {
  linear: 'the boundaries between classes are straight',
  rbf: 'the boundaries between classes are curved',
};

/** What the search chose, in plain words. */
export function choiceInWords({
  preprocess,
  kernel,
}: ClassifierChoice): Record<'preprocess' | 'kernel', string> {
  return { preprocess: recipeNamed(preprocess).summary, kernel: boundaries[kernel] };
}

export const autoTask: Task<ClassifierModel<Label>, ClassifierSettings, AnyRows> = {
  ...classifierMethod,
  flags: {
    preprocess: { value: 'NAME', help: `auto (default), ${recipeNames.join(', ')}` },
    kernel: { value: 'NAME', help: 'auto (default), linear or rbf' },
    lambda: { value: 'X', help: 'the ridge, above 0 (default: searched)' },
    priors: priorsFlag,
    seed: seedFlag,
  },
  directions: (model) => ClassifierModel.stateOf(model).rfda.rotation.cols,
  usesGroups: () => true,

  weights(model) {
    const { rfda, linearWeights, relevance } = ClassifierModel.stateOf(model);
    return { weights: linearWeights ?? rfda.projection, relevance };
  },

  describe(model) {
    const { choice, priors, report } = model;
    const { stages, relevance } = ClassifierModel.stateOf(model);
    const words = choiceInWords(choice);
    return {
      features: relevance.length,
      readsTexts: readsTexts(stages),
      json: { choice, priors: [...priors], report },
      facts: [
        ['Scaling', `${choice.preprocess}: ${words.preprocess}`],
        ['Kernel', `${choice.kernel}: ${words.kernel}`],
        ['Lambda', brief(choice.lambda)],
        ['Search', `${report.candidates.length} tried on held-out rows, ${report.backend} backend`],
      ],
      notes: report.notes,
    };
  },
};
