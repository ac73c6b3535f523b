import { brief, grouped, percent } from '../core/printable.js';
import { compareLabelSets, f1Of } from '../evaluation/multilabel-metrics.js';
import type { MultiLabelModel } from '../methods/multilabel/model.js';
import { weightsOf } from '../tasks/registry.js';
import { shortName, table } from './html.js';
import { featureCount, inputsInWords } from './model-inputs.js';
import { type MultiLabelOutcome, summaryRows, winnersOf } from './multilabel-outcome.js';
import { type Axis, placeNames } from './name-placing.js';
import { howJudged, type Page, type Section } from './page.js';
import { colourOf, draw, legend, phoneWidth, Plot, shareAxis } from './plot.js';
import { weightSections } from './sections/features.js';
import { fieldsSection } from './sections/fields.js';

const mostLabels = 500;
const mostNames = 20;

function thresholdSection(
  { truth, shares, from }: MultiLabelOutcome,
  { threshold: chosen, method }: MultiLabelModel,
): Section {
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
    x: {
      label: `${method === 'hinge' ? 'Probability' : 'Share of votes'} that wins a label`,
      ticks: 5,
      domain: [0, 1],
    },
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
  // The square root is taken here, so that the names can be placed on straight axes.
  const dots = labels.map(({ name, actual, f1 }) => ({
    title: name,
    name: shortName(name, 16),
    x: Math.sqrt(actual),
    y: f1,
    colour: 'currentColor',
  }));
  const x: Axis = {
    domain: [0, dots.reduce((most, dot) => Math.max(most, dot.x), 1)],
    range: [60, phoneWidth - 28],
  };
  const y: Axis = { domain: [0, 1], range: [250, 44] };
  const named = placeNames(dots.slice(0, mostNames), { x, y });
  const plot = draw("Each label's F1 by its number of rows", {
    height: 300,
    color: { type: 'identity' },
    x: {
      ...x,
      label: 'Rows with the label (square-root scale)',
      ticks: 5,
      tickFormat: (root: number) => brief(root ** 2),
    },
    y: { ...y, ...shareAxis, label: 'F1' },
    marks: [
      Plot.dot(dots, { x: 'x', y: 'y', title: 'title', fill: colourOf(0), fillOpacity: 0.7 }),
      ...named.marks,
    ],
  });
  const unnamed =
    named.count < dots.length ? ' The most frequent are named; point at another for its name.' : '';
  return [
    {
      title: 'F1 by frequency',
      from,
      caption: `A dot is a label. Rare labels are the hardest to find.${unnamed}${shown}`,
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
  const { from, truth, notes = [] } = outcome;
  const features = featureCount(model);
  const weighed = inputsInWords(model);
  const method =
    model.method === 'hinge'
      ? 'the hinge loss, with a calibrated probability for each label'
      : `least squares and a vote of ${model.neighbors} neighbours`;
  // The vote has no weight for a feature: its embedding only places the rows.
  const weights = model.method === 'hinge' ? weightsOf(model) : undefined;
  return {
    title,
    verdict: `On the ${from}, the predicted labels of a row overlap its true ones by ${percent(outcome.exampleF1)} on average (Example-F1), and the likeliest label is right for ${percent(outcome.precisionAtK[1])}.`,
    warnings: [...notes, ...(model.report.notes ?? [])],
    subtitle: `Multi-label classification by ${method}. ${weighed ? `It weighs ${weighed}. ` : ''}${howJudged(from)}`,
    facts: [
      [percent(outcome.exampleF1), `Example-F1 on ${from}`],
      [grouped(truth.rows), 'rows'],
      [grouped(features.count), features.noun],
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
      thresholdSection(outcome, model),
      ...labelSections(outcome, names),
      ...(weights ? weightSections(weights, 'label') : []),
      fieldsSection(model),
    ],
  };
}
