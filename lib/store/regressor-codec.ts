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

function decodeMockRows(stored: StoredModel, cols: number): Matrix | undefined {
  if (!stored.has('mockRows')) return undefined;
  const mockRows = stored.matrix('mockRows', undefined, cols);
  stored.require(mockRows.rows > 2, 'its mock rows are malformed');
  return mockRows;
}

export const regressorCodec: Codec<RegressorModel> = {
  kind: 'regressor',

  encode(model) {
    const state = RegressorModel.stateOf(model);
    const { choice, targets, usualGapVariance, leastKnown, report, relevance, linearWeights } =
      state;
    return joined(
      {
        fields: { choice, targets, usualGapVariance, leastKnown, report },
        tensors: { ...state.map, relevance, linearWeights, mockRows: state.mockRows },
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
    return new RegressorModel({
      ...tuned,
      mockRows: decodeMockRows(stored, tuned.relevance.length),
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
