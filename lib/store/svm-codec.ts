import { maxDimension } from '../core/matrix.js';
import { integerBetween, nonNegativeNumber, positiveNumber, trueOrFalse } from '../core/options.js';
import { SvmModel, type SvmReport } from '../methods/svm/model.js';
import { classifierCount, svmLosses } from '../methods/svm/solver.js';
import { type Codec, knownName, type StoredModel } from './codec.js';
import { storedReport } from './stored-report.js';

function readReport(stored: StoredModel): SvmReport {
  const report = storedReport(stored);
  return {
    backend: report.backend,
    C: positiveNumber(report.C, 'report.C'),
    loss: knownName('loss', svmLosses)(report.loss, 'report.loss'),
    bias: trueOrFalse(report.bias, 'report.bias'),
    objective: nonNegativeNumber(report.objective, 'report.objective'),
    gap: nonNegativeNumber(report.gap, 'report.gap'),
    iterations: integerBetween(0)(report.iterations, 'report.iterations'),
    converged: trueOrFalse(report.converged, 'report.converged'),
    seconds: report.seconds,
  };
}

export const svmCodec: Codec<SvmModel> = {
  kind: 'svm',
  owns: (value) => value instanceof SvmModel,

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
      report: readReport(stored),
    });
  },
};
