import * as is from '../core/checks.js';
import type { Check } from '../core/options.js';
import { type Preprocess, recipeNames } from '../features/registry.js';
import { ClassifierModel } from '../methods/classifier/model.js';
import { RfdaModel } from '../methods/rfda/model.js';
import { type Codec, joined, knownName, nested } from './codec.js';
import { rfdaCodec } from './rfda-codec.js';
import { decodeStages, encodeStages } from './stages-codec.js';
import { storedReport } from './stored-report.js';

const settingChecks = { kernel: knownName('kernel', ['linear', 'rbf']), lambda: is.positiveNumber };

const choice = is.fieldsOf({
  ...settingChecks,
  preprocess: knownName('preprocessing', recipeNames),
  // A choice names these two only where they are not the usual ones.
  loss: (value = 'squared', name) => knownName('loss', ['squared'])(value, name),
  representation: (value = 'columns', name) =>
    knownName('representation', ['columns', 'words'])(value, name),
});

const candidate = is.fieldsOf({
  ...settingChecks,
  // A candidate that lost is only shown, so a later release's name for it may pass.
  preprocess: is.text as Check<Preprocess>,
  logLoss: is.nonNegativeNumber,
  accuracy: is.nonNegativeNumber,
});

const reportChecks = {
  candidates: is.listOf(candidate),
  filled: is.nonNegativeNumber,
  notes: is.listOf(is.text),
};

export const classifierCodec: Codec<ClassifierModel> = {
  kind: 'classifier',
  latestVersion: 2,

  encode(model) {
    const state = ClassifierModel.stateOf(model);
    const { areBooleans, calibration, report, priors, relevance, linearWeights, leastKnown } =
      state;
    const stages = encodeStages(state.stages, relevance.length);
    const parts = joined(
      {
        fields: { choice: state.choice, areBooleans, calibration, leastKnown, report },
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
    const hasOwnWeights = isRbf || cols !== rfda.mean.length || stored.has('linearWeights');
    const priors = stored.positive('priors', classes);
    const areBooleans = stored.field('areBooleans', is.trueOrFalse);
    stored.require(
      !areBooleans || rfda.classes.join() === '0,1',
      'its classes are not false and true',
    );

    return new ClassifierModel({
      choice: chosen,
      stages: decodeStages(stored, { cols, mapCols: rfda.mean.length, isRbf }),
      rfda,
      calibration: stored.field(
        'calibration',
        is.fieldsOf({ beta: is.positiveNumber, kappa: is.positiveNumber }),
      ),
      relevance,
      linearWeights: hasOwnWeights ? stored.matrix('linearWeights', cols, classes) : undefined,
      areBooleans,
      priors,
      leastKnown: stored.has('leastKnown')
        ? stored.field(
            'leastKnown',
            is.fieldsOf({ values: is.positiveNumber, importance: is.positiveNumber }),
          )
        : undefined,
      report: storedReport(stored, reportChecks),
    });
  },
};
