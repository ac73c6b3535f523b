import { positiveNumber, readOptions } from '../../core/options.js';
import { brief } from '../../core/printable.js';
import { type Learner, learnerOf } from '../../evaluation/learner.js';
import { fitLinearSvm, svmChecks, type SvmOptions } from '../../methods/svm/fit.js';
import type { SvmModel } from '../../methods/svm/model.js';
import { relevanceIn, svmWeights } from '../../tasks/weights.js';
import { type Flags, refuseFlags, seedFlag, UsageError, type Values } from '../flags.js';
import { matrixRows, predictionRows } from '../rows.js';
import { aligned } from '../session.js';
import { classesLine } from './class-summary.js';
import { byRefitting, classificationTask } from './classification.js';
import type { Task, Work } from './task.js';
import { trainingOptions } from './validation.js';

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
  return { ...rest, C: cost === undefined ? undefined : positiveNumber(cost, 'cost') };
}

function settingsOf(options: Values): SvmOptions {
  return readOptions(withCost(trainingOptions(options)), svmChecks);
}

function learnerFor({ options, session }: Work): Learner<SvmModel> {
  const learner = learnerOf(fitLinearSvm, settingsOf(options));
  return {
    async fit(examples, call) {
      const model = await learner.fit(examples, call);
      if (!model.report.converged)
        session.note(
          'Warning: the solver stopped short of its tolerance. Scale the features, or lower --cost.',
        );
      return model;
    },
  };
}

const refitting = byRefitting<SvmModel>((work) => ({ learner: learnerFor(work) }));

export const svmTask: Task<SvmModel> = {
  name: 'svm',
  kind: 'svm',
  flags: svmFlags,
  check: settingsOf,
  ...classificationTask({
    validate: refitting.validate,
    async fit(work) {
      const { data, session } = work;
      const model = await refitting.fit(work);
      model.pedigree.relevance = await relevanceIn(data.X, data, session.call);
      return model;
    },
    page: async (evidence) => (await import('../../report/svm-page.js')).svmPage(evidence),
  }),
  weights: svmWeights,

  describe: ({ classes, weights, supportVectors, margin, report }) => ({
    json: {
      features: weights.cols,
      classes,
      supportVectors: supportVectors.length,
      margin,
      report,
    },
    lines: aligned([
      ['Features', weights.cols],
      classesLine(classes),
      ['Loss', `${report.loss}, C = ${brief(report.C)}`],
      ['Support vectors', supportVectors.length],
      ['Margin', brief(margin)],
      [
        'Solver',
        `${report.converged ? 'converged' : 'not converged'} after ${report.iterations} passes, ${report.backend} backend`,
      ],
    ]),
  }),

  inputs: ({ weights, featureNames, classes }) => ({ cols: weights.cols, featureNames, classes }),

  async predict(model, { data, options, session }) {
    if (options.probabilities)
      throw new UsageError('An SVM gives no probabilities. Use transform for its decision values.');
    return predictionRows(await model.predict(data.X, session.call));
  },

  async transform(model, { data, options, session }) {
    refuseFlags(options, ['components'], 'to an SVM');
    const columns = model.classes.slice(-model.weights.rows).map((label) => `decision(${label})`);
    return matrixRows(await model.decisionFunction(data.X, session.call), columns);
  },
};
