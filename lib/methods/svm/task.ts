import { transpose } from '../../backend/kernels/elementwise.js';
import * as is from '../../core/checks.js';
import { type Data, zeros } from '../../core/matrix.js';
import { brief } from '../../core/printable.js';
import { finish } from '../../core/steps.js';
import { spreadColumns } from '../../evaluation/held-out.js';
import { type Flags, seedFlag, type Values } from '../flags.js';
import type { Task } from '../task.js';
import { type SvmFitSettings, svmMethod } from './fit.js';
import type { SvmModel } from './model.js';

export const svmFlags: Flags = {
  cost: { value: 'C', help: 'C, the price of a row inside the margin (default: 1)' },
  loss: { value: 'NAME', help: 'hinge (default) or squared-hinge' },
  bias: { help: 'fit an intercept (default)', negated: 'fit no intercept' },
  tolerance: { value: 'X', help: 'on the relative duality gap (default: 1e-6)' },
  maxIterations: { value: 'N', help: 'give up after this many passes' },
  seed: seedFlag,
};

/** The values of `svmFlags` under the names of the options. The rest are left as they are. */
export function withCost({ cost, ...rest }: Values): Values {
  return { ...rest, C: cost === undefined ? undefined : is.positiveNumber(cost, 'cost') };
}

export const svmTask: Task<SvmModel, SvmFitSettings, Data> = {
  ...svmMethod,
  flags: svmFlags,
  fromFlags: withCost,
  warnings: ({ report }) =>
    report.converged
      ? []
      : [
          'Warning: the solver stopped short of its tolerance. Scale the features, or lower --cost.',
        ],

  weights({ weights: m, classes }) {
    const out = zeros(m.cols, m.rows);
    finish(transpose.inJavaScript({ m, out }));
    return { weights: finish(spreadColumns(out, [...classes.keys()], classes.length)) };
  },

  describe({ weights, supportVectors, margin, report }) {
    const { loss, C, converged, iterations, backend } = report;
    return {
      features: weights.cols,
      json: { supportVectors: supportVectors.length, margin, report },
      facts: [
        ['Loss', `${loss}, C = ${brief(C)}`],
        ['Support vectors', supportVectors.length],
        ['Margin', brief(margin)],
        [
          'Solver',
          `${converged ? '' : 'not '}converged after ${iterations} passes, ${backend} backend`,
        ],
      ],
    };
  },
};
