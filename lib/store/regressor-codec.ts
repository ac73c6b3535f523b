import * as is from '../core/checks.js';
import type { Matrix } from '../core/matrix.js';
import type { ErrorSizes } from '../methods/regressor/error-sizes.js';
import { RegressorModel } from '../methods/regressor/model.js';
import { type Codec, joined, type ModelParts, nested, type StoredModel } from './codec.js';
import { encodeOrdinaryRows } from './ordinary-rows-codec.js';
import { encodeStages } from './stages-codec.js';
import { choiceChecks, decodeTuned, storedSearch } from './tuned-codec.js';

function encodeErrors(name: string, { draws, ...tensors }: ErrorSizes): ModelParts {
  return nested(name, { fields: { draws }, tensors });
}

function decodeErrors(stored: StoredModel): ErrorSizes {
  const sizes = stored.vector('sizes');
  const shares = stored.vector('shares', sizes.length);
  const rises = (values: Float64Array): boolean =>
    values.every((value, k) => value >= (k > 0 ? values[k - 1] : 0));
  stored.require(
    rises(sizes) && rises(shares) && shares.at(-1) === 1,
    'its record of errors is malformed',
  );
  return { sizes, shares, draws: stored.field('draws', is.positiveNumber) };
}

function matrixIfAny(stored: StoredModel, name: string, cols: number): Matrix | undefined {
  return stored.has(name) ? stored.matrix(name, undefined, cols) : undefined;
}

export const regressorCodec: Codec<RegressorModel> = {
  kind: 'regressor',

  encode(model) {
    const state = RegressorModel.stateOf(model);
    const { choice, targets, usualGapVariance, leastKnown, report, relevance, linearWeights } =
      state;
    const { mockRows, emptyFields } = state;
    return joined(
      {
        fields: { choice, targets, usualGapVariance, leastKnown, report },
        tensors: { ...state.map, relevance, linearWeights, mockRows, emptyFields },
      },
      encodeStages(state.stages, relevance.length, { mayBeVersion1: false }),
      encodeErrors('errors', state.errors),
      encodeErrors('errorsOfMean', state.errorsOfMean),
      encodeOrdinaryRows(state.ordinary),
    );
  },

  decode(stored) {
    const choice = stored.field('choice', is.fieldsOf(choiceChecks));
    const mean = stored.vector('mean');
    const projection = stored.matrix('projection', mean.length, 1);
    const tuned = decodeTuned(stored, choice, projection);
    const mockRows = matrixIfAny(stored, 'mockRows', tuned.relevance.length);
    const emptyFields = matrixIfAny(stored, 'emptyFields', 3);
    stored.require(
      (!mockRows || mockRows.rows > 2) && !emptyFields?.data.some((value) => value < 0),
      'its record of gaps is malformed',
    );
    return new RegressorModel({
      ...tuned,
      mockRows,
      emptyFields,
      choice,
      map: { projection, mean },
      targets: stored.field(
        'targets',
        is.fieldsOf({ mean: is.finiteNumber, deviation: is.positiveNumber }),
      ),
      errors: decodeErrors(stored.part('errors')),
      errorsOfMean: decodeErrors(stored.part('errorsOfMean')),
      usualGapVariance: stored.field('usualGapVariance', is.nonNegativeNumber),
      report: storedSearch(stored, { rmse: is.nonNegativeNumber }),
    });
  },
};
