import * as is from '../core/checks.js';
import type { Check } from '../core/options.js';
import type { SelectionMethod, SelectionReport } from '../methods/selection/selection.js';
import { FeatureSelection } from '../methods/selection/selection.js';
import type { Codec, StoredModel } from './codec.js';
import { storedReport } from './stored-report.js';

function readReport(stored: StoredModel): SelectionReport {
  const report = storedReport(stored, {
    method: is.text as Check<SelectionMethod>,
    supervised: is.trueOrFalse,
    requested: is.positiveInteger,
    count: is.positiveInteger,
    rows: is.positiveInteger,
    rank: is.positiveInteger,
    distortion: is.nonNegativeNumber,
    radiusBefore: is.nonNegativeNumber,
    radiusAfter: is.nonNegativeNumber,
    converged: is.trueOrFalse,
    filled: (count, name) => (count === undefined ? count : is.positiveInteger(count, name)),
    notes: is.listOf(is.text),
  });
  const [marginBefore, marginAfter] = report.supervised
    ? stored.anyDoubles('margins', 2)
    : [null, null];
  return { ...report, marginBefore, marginAfter };
}

export const selectionCodec: Codec<FeatureSelection> = {
  kind: 'selection',

  encode(model) {
    const { indices, weights, cols, featureNames, report: whole } = FeatureSelection.stateOf(model);
    const { marginBefore, marginAfter, ...report } = whole;
    // A margin can be infinite, which JSON cannot say.
    const margins =
      marginBefore === null || marginAfter === null
        ? undefined
        : Float64Array.of(marginBefore, marginAfter);
    return { fields: { cols, featureNames, report }, tensors: { indices, weights, margins } };
  },

  decode(stored) {
    const cols = stored.field('cols', is.positiveInteger);
    const report = readReport(stored);
    const indices = stored.indices('indices', cols, report.count);
    const weights = stored.positive('weights', report.count);
    stored.require(new Set(indices).size === indices.length, 'a feature comes twice');
    const featureNames = stored.names('featureNames', cols);
    return new FeatureSelection({ indices, weights, cols, featureNames, report });
  },
};
