import type { Label } from '../../core/labels.js';
import type { AnyRows } from '../../data/row-forms.js';
import { priorsFlag } from '../flags.js';
import type { Task } from '../task.js';
import { describeTuned, tunedWeights } from '../tuned/describe.js';
import { tuningFlags } from '../tuned/options.js';
import { classifierMethod } from './fit.js';
import { ClassifierModel } from './model.js';
import type { ClassifierSettings } from './options.js';

export const autoTask: Task<ClassifierModel<Label>, ClassifierSettings, AnyRows> = {
  ...classifierMethod,
  flags: {
    search: { value: 'NAME', help: 'full (default), or basic: least squares on columns or words' },
    loss: { value: 'NAME', help: 'auto (default), squared or hinge' },
    ...tuningFlags,
    priors: priorsFlag,
  },
  directions: (model) => ClassifierModel.stateOf(model).map.rotation.cols,
  usesGroups: () => true,
  weights: tunedWeights,
  describe: (model) =>
    describeTuned(model, {
      json: { priors: [...model.priors] },
      facts: model.choice.loss && [['Loss', 'hinge: each class is set against the rest']],
    }),
};
