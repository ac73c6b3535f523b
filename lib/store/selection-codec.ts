import {
  type Check,
  listOf,
  nonNegativeNumber,
  positiveInteger,
  text,
  trueOrFalse,
} from '../core/options.js';
import {
  FeatureSelection,
  type SelectionMethod,
  type SelectionReport,
} from '../methods/selection/selection.js';
import type { Codec, StoredModel } from './codec.js';
import { storedReport } from './stored-report.js';

function readReport(stored: StoredModel): SelectionReport {
  const report = storedReport(stored, {
    method: text as Check<SelectionMethod>,
    supervised: trueOrFalse,
    requested: positiveInteger,
    count: positiveInteger,
    rows: positiveInteger,
    rank: positiveInteger,
    distortion: nonNegativeNumber,
    radiusBefore: nonNegativeNumber,
    radiusAfter: nonNegativeNumber,
    converged: trueOrFalse,
    notes: listOf(text),
  });
  const [marginBefore, marginAfter] = report.supervised
    ? stored.anyDoubles('margins', 2)
    : [null, null];
  return { ...report, marginBefore, marginAfter };
}

export const selectionCodec: Codec<FeatureSelection> = {
  kind: 'selection',
  owns: (value) => value instanceof FeatureSelection,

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
    const cols = stored.field('cols', positiveInteger);
    const report = readReport(stored);
    const indices = stored.indices('indices', cols, report.count);
    const weights = stored.positive('weights', report.count);
    stored.require(new Set(indices).size === indices.length, 'a feature comes twice');
    const featureNames = stored.names('featureNames', cols);
    return new FeatureSelection({ indices, weights, cols, featureNames, report });
  },
};
