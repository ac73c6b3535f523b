import * as is from '../core/checks.js';
import { maxDimension } from '../core/matrix.js';
import { SvmModel } from '../methods/svm/model.js';
import { classifierCount, svmLosses } from '../methods/svm/solver.js';
import { type Codec, knownName } from './codec.js';
import { storedReport } from './stored-report.js';

const reportChecks = {
  C: is.positiveNumber,
  loss: knownName('loss', svmLosses),
  bias: is.trueOrFalse,
  objective: is.nonNegativeNumber,
  gap: is.nonNegativeNumber,
  iterations: is.integerBetween(0),
  converged: is.trueOrFalse,
};

export const svmCodec: Codec<SvmModel> = {
  kind: 'svm',

  encode(model) {
    const { classes, featureNames, report, margin, ...tensors } = SvmModel.stateOf(model);
    return {
      fields: { classes, featureNames, report },
      // The margin is a tensor because it can be infinite, which JSON cannot say.
      tensors: { ...tensors, margin: Float64Array.of(margin) },
    };
  },

  decode(stored) {
    const classes = stored.classes();
    const weights = stored.matrix('weights', classifierCount(classes));
    const [margin] = stored.anyDoubles('margin', 1);
    stored.require(weights.cols > 0, 'it has no features');
    stored.require(margin > 0, 'the margin is not positive');
    return new SvmModel({
      classes,
      weights,
      margin,
      intercepts: stored.vector('intercepts', weights.rows),
      supportVectors: stored.indices('supportVectors', maxDimension),
      featureNames: stored.names('featureNames', weights.cols),
      report: storedReport(stored, reportChecks),
    });
  },
};
