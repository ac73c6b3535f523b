import { listOf, nonNegativeNumber, positiveInteger, text, trueOrFalse } from '../core/options.js';
import { FeatureSelection, type SelectionReport } from '../methods/selection/selection.js';
import type { Codec, StoredModel } from './codec.js';
import { storedReport } from './stored-report.js';

function readReport(stored: StoredModel): SelectionReport {
  const report = storedReport(stored);
  const supervised = trueOrFalse(report.supervised, 'report.supervised');
  const [marginBefore, marginAfter] = supervised ? stored.anyDoubles('margins', 2) : [null, null];
  return {
    backend: report.backend,
    method: text(report.method, 'report.method') as SelectionReport['method'],
    supervised,
    requested: positiveInteger(report.requested, 'report.requested'),
    count: positiveInteger(report.count, 'report.count'),
    rows: positiveInteger(report.rows, 'report.rows'),
    rank: positiveInteger(report.rank, 'report.rank'),
    distortion: nonNegativeNumber(report.distortion, 'report.distortion'),
    marginBefore,
    marginAfter,
    radiusBefore: nonNegativeNumber(report.radiusBefore, 'report.radiusBefore'),
    radiusAfter: nonNegativeNumber(report.radiusAfter, 'report.radiusAfter'),
    converged: trueOrFalse(report.converged, 'report.converged'),
    notes: listOf(text)(report.notes, 'report.notes'),
    seconds: report.seconds,
  };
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
    const weights = stored.vector('weights', report.count);
    stored.require(new Set(indices).size === indices.length, 'a feature comes twice');
    stored.require(
      weights.every((weight) => weight > 0),
      'a weight is not positive',
    );
    const featureNames = stored.names('featureNames', cols);
    return new FeatureSelection({ indices, weights, cols, featureNames, report });
  },
};
