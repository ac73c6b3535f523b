import * as is from '../core/checks.js';
import { ClassifierModel } from '../methods/classifier/model.js';
import { losses } from '../methods/classifier/losses.js';
import { type HingeState, isHinge } from '../methods/classifier/scorers.js';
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
import { encodeOrdinaryRows } from './ordinary-rows-codec.js';
import { rfdaCodec } from './rfda-codec.js';
import { encodeStages } from './stages-codec.js';
import { choiceChecks, decodeTuned, storedSearch } from './tuned-codec.js';

// A choice names the loss only where it is not the usual one.
const lossCheck = {
  loss: (value: unknown = 'squared', name: string) => knownName('loss', losses)(value, name),
};
const figures = { logLoss: is.nonNegativeNumber, accuracy: is.nonNegativeNumber };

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
    const chosen = stored.field('choice', is.fieldsOf({ ...choiceChecks, ...lossCheck }));
    const map =
      chosen.loss === 'hinge'
        ? decodeHinge(stored.part('hinge'))
        : RfdaModel.stateOf(rfdaCodec.decode(stored.part('rfda')));
    const mapCols = isHinge(map) ? map.weights.rows : map.mean.length;
    const classes = map.classes.length;
    const priors = stored.positive('priors', classes);
    const areBooleans = stored.field('areBooleans', is.trueOrFalse);
    stored.require(
      !areBooleans || map.classes.join() === '0,1',
      'its classes are not false and true',
    );
    return new ClassifierModel({
      ...decodeTuned(stored, chosen, { rows: mapCols, cols: classes }),
      choice: chosen,
      map,
      calibration: stored.field(
        'calibration',
        is.fieldsOf({ beta: is.positiveNumber, kappa: is.positiveNumber }),
      ),
      areBooleans,
      priors,
      report: storedSearch(stored, figures),
    });
  },
};
