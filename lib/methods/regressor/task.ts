import type { Measurements } from '../../core/measurements.js';
import { brief } from '../../core/printable.js';
import type { AnyRows } from '../../data/row-forms.js';
import { usualLevel } from '../../evaluation/learner.js';
import type { Task } from '../task.js';
import { describeTuned, tunedWeights } from '../tuned/describe.js';
import { tuningFlags } from '../tuned/options.js';
import { halfWidth } from './error-sizes.js';
import { regressorMethod } from './fit.js';
import { RegressorModel } from './model.js';
import type { RegressorSettings } from './options.js';

export const regressionTask: Task<RegressorModel, RegressorSettings, AnyRows, Measurements> = {
  ...regressorMethod,
  flags: tuningFlags,
  usesGroups: () => true,
  weights: tunedWeights,

  describe(model) {
    const { targets, errors } = RegressorModel.stateOf(model);
    const { facts, ...rest } = describeTuned(model, { json: { targets } });
    return {
      ...rest,
      facts: [
        [
          'Target',
          `mean ${Number(targets.mean.toPrecision(6))}, standard deviation ${brief(targets.deviation)}`,
        ],
        ['90% interval', `±${brief(halfWidth(errors, usualLevel))}`],
        ...facts,
      ],
    };
  },
};
