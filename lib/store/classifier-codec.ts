import * as is from '../core/checks.js';
import type { Check } from '../core/options.js';
import { representations } from '../features/columns.js';
import { type Preprocess, recipeNames } from '../features/registry.js';
import { ClassifierModel } from '../methods/classifier/model.js';
import { losses } from '../methods/classifier/options.js';
import { type HingeState, isHinge } from '../methods/classifier/scorers.js';
import { rbfBasisIn } from '../methods/classifier/state.js';
import { RfdaModel } from '../methods/rfda/model.js';
import {
  type Codec,
  joined,
  knownName,
  type ModelParts,
  nested,
  type StoredModel,
} from './codec.js';
import { decodeMargins, encodeMargins } from './margins-codec.js';
import { decodeOrdinaryRows, encodeOrdinaryRows } from './ordinary-rows-codec.js';
import { rfdaCodec } from './rfda-codec.js';
import { decodeStages, encodeStages, storedLeastKnown } from './stages-codec.js';
import { storedReport } from './stored-report.js';

const settingChecks = { kernel: knownName('kernel', ['linear', 'rbf']), lambda: is.positiveNumber };

const choice = is.fieldsOf({
  ...settingChecks,
  preprocess: knownName('preprocessing', recipeNames),
  // A choice names these two only where they are not the usual ones.
  loss: (value = 'squared', name) => knownName('loss', losses)(value, name),
  representation: (value = 'columns', name) =>
    knownName('representation', representations)(value, name),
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

function encodeHinge({ classes, priors, centre, rotation, ...margins }: HingeState): ModelParts {
  return joined(encodeMargins(margins), {
    fields: { classes },
    tensors: { priors, centre, rotation },
  });
}

function decodeHinge(stored: StoredModel): HingeState {
  const classes = stored.classes();
  const { length } = classes;
  return {
    ...decodeMargins(stored, length),
    classes,
    priors: stored.positive('priors', length),
    centre: stored.vector('centre', length),
    rotation: stored.matrix('rotation', length, length - 1),
  };
}

export const classifierCodec: Codec<ClassifierModel> = {
  kind: 'classifier',
  latestVersion: 2,

  encode(model) {
    const state = ClassifierModel.stateOf(model);
    const { areBooleans, calibration, report, priors, relevance, linearWeights, leastKnown } =
      state;
    const { map } = state;
    const stages = encodeStages(state.stages, relevance.length, { mayBeVersion1: !isHinge(map) });
    const parts = joined(
      {
        fields: { choice: state.choice, areBooleans, calibration, leastKnown, report },
        tensors: { priors, relevance, linearWeights },
      },
      stages,
      encodeOrdinaryRows(state.ordinary),
      isHinge(map)
        ? nested('hinge', encodeHinge(map))
        : nested('rfda', rfdaCodec.encode(new RfdaModel(map))),
    );
    return { ...parts, version: stages.version };
  },

  decode(stored) {
    const chosen = stored.field('choice', choice);
    const isRbf = chosen.kernel === 'rbf';
    const map =
      chosen.loss === 'hinge'
        ? decodeHinge(stored.part('hinge'))
        : RfdaModel.stateOf(rfdaCodec.decode(stored.part('rfda')));
    const mapCols = isHinge(map) ? map.weights.rows : map.mean.length;
    const relevance = stored.vector('relevance');
    const [cols, classes] = [relevance.length, map.classes.length];
    const hasOwnWeights = isRbf || cols !== mapCols || stored.has('linearWeights');
    const priors = stored.positive('priors', classes);
    const areBooleans = stored.field('areBooleans', is.trueOrFalse);
    stored.require(
      !areBooleans || map.classes.join() === '0,1',
      'its classes are not false and true',
    );

    const stages = decodeStages(stored, { cols, mapCols, isRbf });

    return new ClassifierModel({
      choice: chosen,
      stages,
      map,
      calibration: stored.field(
        'calibration',
        is.fieldsOf({ beta: is.positiveNumber, kappa: is.positiveNumber }),
      ),
      relevance,
      linearWeights: hasOwnWeights ? stored.matrix('linearWeights', cols, classes) : undefined,
      areBooleans,
      priors,
      ordinary: decodeOrdinaryRows(stored, classes, rbfBasisIn(stages)?.points.rows ?? mapCols),
      leastKnown: storedLeastKnown(stored),
      report: storedReport(stored, reportChecks),
    });
  },
};
