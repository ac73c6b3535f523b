import { isSparse } from '../core/matrix.js';
import {
  anObject,
  type Check,
  listOf,
  nonNegativeNumber,
  oneOf,
  positiveNumber,
  text,
  trueOrFalse,
} from '../core/options.js';
import type { View } from '../features/view.js';
import { ClassifierModel, type ClassifierReport } from '../methods/classifier/model.js';
import type { RbfBasis } from '../methods/classifier/rbf.js';
import type { ClassifierChoice } from '../methods/classifier/train.js';
import { RfdaModel } from '../methods/rfda/model.js';
import {
  type Codec,
  joined,
  type ModelParts,
  nested,
  sparseTensors,
  type StoredModel,
} from './codec.js';
import { rfdaCodec } from './rfda-codec.js';
import { storedReport } from './stored-report.js';

const choice: Check<ClassifierChoice> = (value, name) => {
  const { preprocess, kernel, lambda } = anObject(value, name);
  return {
    // The view's own fields say what to do, so a later release's name for it may pass.
    preprocess: text(preprocess, `${name}.preprocess`) as ClassifierChoice['preprocess'],
    kernel: oneOf('linear', 'rbf')(kernel, `${name}.kernel`),
    lambda: positiveNumber(lambda, `${name}.lambda`),
  };
};

function readReport(stored: StoredModel): ClassifierReport {
  const { candidates, filled, notes, backend, seconds } = storedReport(stored);
  const candidate: Check<ClassifierReport['candidates'][number]> = (value, name) => ({
    ...choice(value, name),
    logLoss: nonNegativeNumber(anObject(value, name).logLoss, `${name}.logLoss`),
    accuracy: nonNegativeNumber(anObject(value, name).accuracy, `${name}.accuracy`),
  });
  return {
    candidates: listOf(candidate)(candidates, 'report.candidates'),
    filled: nonNegativeNumber(filled, 'report.filled'),
    notes: listOf(text)(notes, 'report.notes'),
    backend,
    seconds,
  };
}

function readView(stored: StoredModel): View {
  const weights = stored.vector('weights');
  return {
    fill: stored.vector('fill', weights.length),
    root: stored.field('root', trueOrFalse),
    weights,
    unitRows: stored.field('unitRows', trueOrFalse),
  };
}

function rbfParts({ width, points, centre }: RbfBasis): ModelParts {
  return {
    fields: { width },
    tensors: isSparse(points) ? sparseTensors('points', points) : { points, centre },
  };
}

function readRbf(stored: StoredModel, cols: number, count: number): RbfBasis {
  const width = stored.field('width', positiveNumber);
  return stored.has('points')
    ? { width, points: stored.matrix('points', cols, count), centre: stored.vector('centre', cols) }
    : { width, points: stored.sparse('points', cols, count), centre: undefined };
}

export const classifierCodec: Codec<ClassifierModel> = {
  kind: 'classifier',
  owns: (value) => value instanceof ClassifierModel,

  encode(model) {
    const state = ClassifierModel.stateOf(model);
    const {
      areBooleans,
      isText,
      featureNames,
      calibration,
      report,
      priors,
      relevance,
      linearWeights,
    } = state;
    const { fill, root, weights, unitRows } = state.view;
    return joined(
      {
        fields: { choice: state.choice, areBooleans, isText, featureNames, calibration, report },
        tensors: { priors, relevance, linearWeights },
      },
      nested('view', { fields: { root, unitRows }, tensors: { fill, weights } }),
      nested('rfda', rfdaCodec.encode(new RfdaModel(state.rfda))),
      ...(state.rbf ? [nested('rbf', rbfParts(state.rbf))] : []),
    );
  },

  decode(stored) {
    const view = readView(stored.part('view'));
    const rfda = RfdaModel.stateOf(rfdaCodec.decode(stored.part('rfda')));
    const [cols, classes] = [view.weights.length, rfda.classes.length];
    const chosen = stored.field('choice', choice);
    const isRbf = chosen.kernel === 'rbf';
    const priors = stored.vector('priors', classes);
    const featureNames = stored.names('featureNames', cols);
    const [areBooleans, isText] = ['areBooleans', 'isText'].map((name) =>
      stored.field(name, trueOrFalse),
    );
    stored.require(
      cols > 0 && (isRbf || rfda.mean.length === cols),
      'its parts have different widths',
    );
    stored.require(
      priors.every((prior) => prior > 0),
      'a prior is not positive',
    );
    stored.require(
      !areBooleans || rfda.classes.join() === '0,1',
      'its classes are not false and true',
    );
    stored.require(
      !isText || new Set(featureNames).size === cols,
      'its words are missing or repeated',
    );
    const calibration = stored.part('calibration');
    return new ClassifierModel({
      choice: chosen,
      view,
      rbf: isRbf ? readRbf(stored.part('rbf'), cols, rfda.mean.length) : undefined,
      rfda,
      calibration: {
        beta: calibration.field('beta', positiveNumber),
        kappa: calibration.field('kappa', positiveNumber),
      },
      relevance: stored.vector('relevance', cols),
      linearWeights: isRbf ? stored.matrix('linearWeights', cols, classes) : undefined,
      areBooleans,
      isText,
      priors,
      featureNames,
      report: readReport(stored),
    });
  },
};
