// A selection is made by the command select, and is no choice of --task.
import { denseRow } from '../../core/matrix.js';
import { brief } from '../../core/printable.js';
import { FeatureSelection } from '../../methods/selection/selection.js';
import { refuseFlags, UsageError } from '../flags.js';
import { aligned } from '../session.js';
import type { ModelUse } from './driver.js';

/** `feature` counts from 1 among the features, so ids and labels in the file take no number. */
function featuresOf({
  indices,
  weights,
  featureNames,
}: FeatureSelection): { name: string; feature: number; weight: number }[] {
  return Array.from(indices, (j, k) => ({
    name: featureNames?.[j] ?? `feature ${j + 1}`,
    feature: j + 1,
    weight: weights[k],
  }));
}

function refuseToPredict(): never {
  throw new UsageError('A selection predicts nothing. Use transform, and train on its output.');
}

export const selectionUse: ModelUse<FeatureSelection> = {
  describe(selection) {
    const { cols, report } = selection;
    const { marginBefore, marginAfter } = report;
    const features = featuresOf(selection);
    const change = (before: number, after: number): string =>
      `${brief(before)} before, ${brief(after)} after`;
    const listed = features.map(({ name, feature, weight }) => [name, feature, brief(weight)]);
    return {
      json: { features: cols, selected: features, report },
      lines: [
        ...aligned([['Feature', 'Number', 'Weight'], ...listed], 1),
        '',
        ...aligned([
          ['Chosen', `${report.count} of ${cols} features, by ${report.method}`],
          ['Measured on', `${report.rows} ${report.supervised ? 'support vectors' : 'rows'}`],
          ['Rank', report.rank],
          ['Distortion', brief(report.distortion)],
          ...(marginBefore && marginAfter ? [['Margin', change(marginBefore, marginAfter)]] : []),
          ['Radius', change(report.radiusBefore, report.radiusAfter)],
        ]),
        ...report.notes,
      ],
    };
  },

  reads: { missing: 'keep' },
  inputs: ({ cols, featureNames }) => ({ cols, featureNames }),
  predict: refuseToPredict,
  evaluate: refuseToPredict,

  async transform(selection, { data, options, session }) {
    refuseFlags(options, ['components'], 'to a selection');
    const columns = featuresOf(selection).map(({ name }) => name);
    const chosen = await FeatureSelection.keepingGaps(selection, data.X, session.call);
    return { columns, count: chosen.rows, row: (i) => [...denseRow(chosen, i)] };
  },
};
