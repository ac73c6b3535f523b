import { brief, grouped, percent } from '../core/printable.js';
import type { FeatureSelection } from '../methods/selection/selection.js';
import { classifierPage, type Evidence } from './classifier-page.js';
import { shortName, table } from './html.js';
import type { Page, Section } from './page.js';

/** The selection was made again in every fold, and a classifier was trained on it. */
export interface SelectionTrial extends Evidence<unknown> {
  classifier: string;
  /** Of that classifier on the same folds, with every feature. */
  accuracyWithAll: number;
  /** Each fold's features. */
  chosenInFolds: Int32Array[];
}

const mostRows = 1000;

function chosenSection(
  { indices, weights, featureNames }: FeatureSelection,
  chosenInFolds: Int32Array[] = [],
): Section {
  const folds = chosenInFolds.map((chosen) => new Set(chosen));
  const rows = Array.from(indices.subarray(0, mostRows), (j, k) => [
    shortName(featureNames?.[j] ?? `feature ${j + 1}`, 40),
    String(j + 1),
    brief(weights[k]),
    ...(folds.length > 0
      ? [`${folds.filter((chosen) => chosen.has(j)).length} of ${folds.length}`]
      : []),
  ]);
  const caption = [
    'In the order of their choice, from all rows. A weight scales its feature, and is no rank.',
    folds.length > 0 && 'A feature that few folds chose may be here by chance.',
    indices.length > mostRows && `Shown are the first ${grouped(mostRows)}.`,
  ];
  return {
    title: 'Chosen features',
    from: 'the model',
    caption,
    body: table(['Feature', 'Number', 'Weight', ...(folds.length > 0 ? ['Folds'] : [])], rows),
  };
}

export function selectionPage(
  title: string,
  selection: FeatureSelection,
  trial: SelectionTrial | undefined,
): Page {
  const { count, method, distortion, notes } = selection.report;
  const chosen = `${grouped(count)} of ${grouped(selection.cols)} features were chosen, by the method ${method}.`;
  const facts: Page['facts'] = [[grouped(count), 'chosen']];
  const section = chosenSection(selection, trial?.chosenInFolds);
  if (!trial) {
    return {
      title,
      verdict: chosen,
      subtitle: ['No accuracy was measured.', ...notes].join(' '),
      facts: [[grouped(selection.cols), 'features'], ...facts, [brief(distortion), 'distortion']],
      sections: [section],
    };
  }
  const page = classifierPage(trial, {
    method: `${chosen} Each fold chose its own features, and trained ${trial.classifier} on them.`,
    facts,
    opening: section,
  });
  return {
    ...page,
    verdict: `With ${grouped(count)} features, ${page.verdict} With all features, the accuracy was ${percent(trial.accuracyWithAll)}.`,
  };
}
