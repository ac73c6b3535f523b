import {
  anObject,
  type Check,
  listOf,
  nonNegativeNumber,
  positiveNumber,
  text,
  trueOrFalse,
} from '../core/options.js';
import { type Preprocess, recipeNames } from '../features/registry.js';
import { ClassifierModel, type ClassifierReport } from '../methods/classifier/model.js';
import type { ClassifierChoice } from '../methods/classifier/train.js';
import { RfdaModel } from '../methods/rfda/model.js';
import { type Codec, joined, knownName, nested, type StoredModel } from './codec.js';
import { rfdaCodec } from './rfda-codec.js';
import { decodeStages, encodeStages } from './stages-codec.js';
import { storedReport } from './stored-report.js';

function choiceIn(value: unknown, name: string, recipe: Check<string>): ClassifierChoice {
  const { preprocess, kernel, lambda } = anObject(value, name);
  return {
    preprocess: recipe(preprocess, `${name}.preprocess`) as Preprocess,
    kernel: knownName('kernel', ['linear', 'rbf'])(kernel, `${name}.kernel`),
    lambda: positiveNumber(lambda, `${name}.lambda`),
  };
}

const choice: Check<ClassifierChoice> = (value, name) => {
  // A choice names these only where they are not the usual ones.
  const { loss = 'squared', representation = 'columns' } = anObject(value, name);
  knownName('loss', ['squared'])(loss, `${name}.loss`);
  knownName('representation', ['columns', 'words'])(representation, `${name}.representation`);
  return choiceIn(value, name, knownName('preprocessing', recipeNames));
};

function readReport(stored: StoredModel): ClassifierReport {
  const { candidates, filled, notes, backend, seconds } = storedReport(stored);
  const candidate: Check<ClassifierReport['candidates'][number]> = (value, name) => ({
    // A candidate that lost is only shown, so a later release's name for it may pass.
    ...choiceIn(value, name, text),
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

export const classifierCodec: Codec<ClassifierModel> = {
  kind: 'classifier',
  owns: (value) => value instanceof ClassifierModel,

  latestVersion: 2,

  encode(model) {
    const state = ClassifierModel.stateOf(model);
    const { areBooleans, calibration, report, priors, relevance, linearWeights } = state;
    const stages = encodeStages(state.stages, relevance.length);
    const parts = joined(
      {
        fields: { choice: state.choice, areBooleans, calibration, report },
        tensors: { priors, relevance, linearWeights },
      },
      stages,
      nested('rfda', rfdaCodec.encode(new RfdaModel(state.rfda))),
    );
    return { ...parts, version: stages.version };
  },

  decode(stored) {
    const chosen = stored.field('choice', choice);
    const isRbf = chosen.kernel === 'rbf';
    const rfda = RfdaModel.stateOf(rfdaCodec.decode(stored.part('rfda')));
    const relevance = stored.vector('relevance');
    const [cols, classes] = [relevance.length, rfda.classes.length];
    const priors = stored.vector('priors', classes);
    const areBooleans = stored.field('areBooleans', trueOrFalse);
    stored.require(
      priors.every((prior) => prior > 0),
      'a prior is not positive',
    );
    stored.require(
      !areBooleans || rfda.classes.join() === '0,1',
      'its classes are not false and true',
    );
    const calibration = stored.part('calibration');
    return new ClassifierModel({
      choice: chosen,
      stages: decodeStages(stored, { cols, mapCols: rfda.mean.length, isRbf }),
      rfda,
      calibration: {
        beta: calibration.field('beta', positiveNumber),
        kappa: calibration.field('kappa', positiveNumber),
      },
      relevance,
      linearWeights: isRbf ? stored.matrix('linearWeights', cols, classes) : undefined,
      areBooleans,
      priors,
      report: readReport(stored),
    });
  },
};
