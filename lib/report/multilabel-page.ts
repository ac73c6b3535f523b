import { brief, grouped, percent } from '../core/printable.js';
import { compareLabelSets, f1Of } from '../evaluation/multilabel-metrics.js';
import type { MultiLabelModel } from '../multilabel/model.js';
import { shortName, table } from './html.js';
import { type MultiLabelOutcome, summaryRows, winnersOf } from './multilabel-outcome.js';
import { howJudged, type Page, type Section } from './page.js';
import { colourOf, draw, legend, Plot, shareAxis } from './plot.js';

const mostLabels = 500;

function thresholdSection({ truth, shares, from }: MultiLabelOutcome, chosen: number): Section {
  const points = Array.from({ length: 10 }, (_, step) => {
    const threshold = (step + 1) / 10;
    return {
      threshold,
      ...compareLabelSets(
        truth,
        winnersOf(shares, () => threshold),
      ),
    };
  });
  const plot = draw('F1 by threshold', {
    x: { label: 'Share of votes that wins a label', domain: [0, 1] },
    y: { ...shareAxis, label: 'F1', zero: true },
    marks: [
      Plot.ruleX([chosen], { strokeDasharray: '4 3' }),
      ...['exampleF1', 'microF1'].map((y, k) =>
        Plot.line(points, { x: 'threshold', y, stroke: colourOf(k), marker: 'dot' }),
      ),
    ],
  });
  const caption =
    "A lower threshold finds more labels, and makes more mistakes. The dashed line is the model's threshold.";
  return {
    title: 'F1 by threshold',
    from,
    caption,
    body: [legend(['Example-F1', 'Micro-F1']), plot],
  };
}

function labelSections({ byLabel, from }: MultiLabelOutcome, names: readonly string[]): Section[] {
  const labels = [...byLabel]
    .sort(([a, first], [b, second]) => second.actual - first.actual || a - b)
    .slice(0, mostLabels)
    .map(([label, tally]) => ({ ...tally, name: shortName(names[label], 80), f1: f1Of(tally) }));
  const shown =
    labels.length < byLabel.size
      ? ` Shown are the ${labels.length} most frequent of ${byLabel.size} labels.`
      : '';
  const share = (part: number, whole: number): string => (whole > 0 ? percent(part / whole) : '–');
  const rows = labels.map(({ name, hits, predicted, actual, f1 }) => [
    name,
    share(hits, predicted),
    share(hits, actual),
    percent(f1),
    actual,
  ]);
  const plot = draw("Each label's F1 by its number of rows", {
    x: { label: 'Rows with the label (square-root scale)', type: 'sqrt', zero: true },
    y: { ...shareAxis, label: 'F1', domain: [0, 1] },
    marks: [
      Plot.dot(labels, {
        x: 'actual',
        y: 'f1',
        title: 'name',
        fill: colourOf(0),
        fillOpacity: 0.6,
      }),
    ],
  });
  return [
    {
      title: 'F1 by frequency',
      from,
      caption: `A dot is a label. Rare labels seldom win a vote.${shown}`,
      body: plot,
    },
    {
      title: 'Precision and recall',
      from,
      caption: `Precision is the share of a label's predictions that are right. Recall is the share of its rows that were found.${shown}`,
      body: table(['Label', 'Precision', 'Recall', 'F1', 'Rows'], rows),
    },
  ];
}

export function multiLabelPage(
  title: string,
  model: MultiLabelModel,
  names: readonly string[],
  outcome: MultiLabelOutcome,
): Page {
  const { from, truth } = outcome;
  return {
    title,
    subtitle: `Multi-label classification by least squares and a vote of ${model.neighbors} neighbours. ${howJudged(from)}`,
    facts: [
      [percent(outcome.exampleF1), `Example-F1 on ${from}`],
      [grouped(truth.rows), 'rows'],
      [grouped(model.embedding.rows), 'features'],
      [grouped(names.length), 'labels'],
      [brief(model.lambda), 'ridge λ'],
      [brief(model.threshold), 'threshold'],
    ],
    sections: [
      {
        title: 'Scores',
        from,
        caption:
          'Example-F1 averages over rows, and Macro-F1 over labels; one with nothing to find and nothing predicted scores 100%. Hamming loss is the share of wrong entries.',
        body: table(['Measure', 'Value'], summaryRows(outcome)),
      },
      thresholdSection(outcome, model.threshold),
      ...labelSections(outcome, names),
    ],
  };
}
