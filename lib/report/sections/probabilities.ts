// How well the scores rank rows, and whether the probabilities come true.
import type { Label } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import { percent } from '../../core/printable.js';
import { finish } from '../../core/steps.js';
import { effectiveCount } from '../../evaluation/intervals.js';
import { curveOf, rankClass, rankedClasses, type RocCurve } from '../../evaluation/ranking.js';
import { scoresOf, sumByGroup } from '../../evaluation/round.js';
import { type Content, shortName } from '../html.js';
import { amount, type Outcome, rangeOf, threeDecimals } from '../outcome.js';
import type { Section } from '../page.js';
import { colourOf, colours, draw, legend, Plot, shareAxis } from '../plot.js';

const mostCurves = 7;
// A step along the curve that is less than a pixel.
const finestStep = 1 / 300;
const bins = 10;
const unitAxis = { ...shareAxis, domain: [0, 1], inset: 6 };

function diagonal(): Plot.Markish {
  return Plot.line(
    [
      [0, 0],
      [1, 1],
    ],
    { strokeDasharray: '4 3', strokeOpacity: 0.5, strokeWidth: 1 },
  );
}

function visiblePoints({ falsePositiveRate: x, truePositiveRate: y }: RocCurve): number[][] {
  const step = (i: number): number => Math.floor((x[i] + y[i]) / finestStep);
  const isEnd = (i: number): boolean => i === 0 || i === x.length - 1;
  return [...x.keys()]
    .filter((i) => isEnd(i) || step(i) > step(i - 1) || step(i) < step(i + 1))
    .map((i) => [x[i], y[i]]);
}

function columnOf({ rows, cols, data }: Matrix, k: number): Float64Array {
  return Float64Array.from({ length: rows }, (_, i) => data[i * cols + k]);
}

function rocPlot(title: string, [x, y]: [string, string], marks: Plot.Markish[]): Content {
  return draw(title, {
    height: 280,
    x: { ...unitAxis, label: x },
    y: { ...unitAxis, label: y },
    marks: [diagonal(), ...marks],
  });
}

/** The curve of the positive class, with a dot where the predictions lie. */
function positiveRocSection(
  outcome: Outcome,
  scores: Matrix,
  positive: Label,
): Section | undefined {
  const { rounds, classes, from, auc, aucInterval, sensitivity, specificity } = outcome;
  if (
    auc === null ||
    !aucInterval ||
    typeof sensitivity !== 'number' ||
    typeof specificity !== 'number'
  )
    return undefined;
  const [{ truth, weights }] = rounds;
  const k = classes.indexOf(positive);
  // The AUC of two classes ranks by the second's column, and rounding may rank the first's otherwise.
  const column = columnOf(scores, 1).map((score) => (k === 1 ? score : -score));
  const curve = curveOf(column, (i) => truth[i] === k, weights);
  const name = shortName(positive);
  return {
    title: 'ROC curve',
    from,
    caption: [
      `The curve shows how many rows of ${name} can be found, and at the price of how many false alarms${rounds.length > 1 ? ', in the first repeat' : ''}.`,
      `The dot is where the predictions lie: sensitivity ${percent(sensitivity)}, specificity ${percent(specificity)}.`,
    ],
    body: [
      legend([`${name} (AUC ${threeDecimals(auc)}, ${rangeOf(aucInterval, threeDecimals)})`]),
      rocPlot(
        `The ROC curve of ${name}`,
        ['False alarms (1 − specificity)', 'Sensitivity'],
        [
          Plot.line(visiblePoints(curve), { stroke: colours[0] }),
          Plot.dot([[1 - specificity, sensitivity]], { fill: colours[1], r: 4.5 }),
        ],
      ),
    ],
  };
}

export function rocSection(outcome: Outcome): Section | undefined {
  const {
    rounds: [round],
    classes,
    from,
    positive,
  } = outcome;
  const [scores, { truth, weights }] = [scoresOf(round), round];
  const ranked = rankedClasses(truth, classes.length);
  if (!scores || ranked.length === 0) return undefined;
  // A file may have a third class, which the model lacks. The AUC is then not that of one curve.
  if (positive !== undefined && classes.length === 2)
    return positiveRocSection(outcome, scores, positive);
  const areas = ranked.map((k) => ({ k, area: finish(rankClass(scores, truth, k, weights)).area }));
  const isCut = areas.length > mostCurves;
  const shown = isCut ? areas.sort((a, b) => a.area - b.area).slice(0, mostCurves) : areas;
  const lines = shown.map(({ k }, place) => {
    const curve = curveOf(columnOf(scores, k), (i) => truth[i] === k, weights);
    return Plot.line(visiblePoints(curve), { stroke: colourOf(place) });
  });
  const cut = isCut
    ? ` Shown are the ${mostCurves} of ${ranked.length} classes that are ranked worst.`
    : '';
  return {
    title: 'ROC curves',
    from,
    caption: `A curve shows how many rows of a class can be found, and at the price of how many false alarms. The area under it (AUC) is 1 at best, and 0.5 for guessing.${cut}`,
    body: [
      legend(shown.map(({ k, area }) => `${shortName(classes[k])} (${area.toFixed(3)})`)),
      rocPlot(
        'The ROC curve of each class against the rest',
        ['Other rows taken for the class', 'Rows of the class found'],
        lines,
      ),
    ],
  };
}

/** Wilson's 95% interval for a share of `count` trials. */
function intervalOf(share: number, count: number): { low: number; high: number } {
  const pull = 1.96 ** 2 / count;
  const half = Math.sqrt(pull * share * (1 - share) + pull ** 2 / 4);
  return {
    low: (share + pull / 2 - half) / (1 + pull),
    high: (share + pull / 2 + half) / (1 + pull),
  };
}

export function reliabilitySection({ rounds: [round], from }: Outcome): Section | undefined {
  const { probabilities, truth, winners } = round;
  if (!probabilities) return undefined;
  const sureness = Float64Array.from(
    winners,
    (k, i) => probabilities.data[i * probabilities.cols + k],
  );
  const binOf = sureness.map((probability) => Math.min(bins - 1, Math.floor(probability * bins)));
  const points = [...new Set(binOf)].map((bin) => {
    const sums = (valueOf: (i: number) => number): Float64Array =>
      finish(sumByGroup(round, (i) => (binOf[i] === bin ? valueOf(i) : 0)));
    const masses = sums(() => 1);
    const [all, claimed, hits] = [
      masses,
      sums((i) => sureness[i]),
      sums((i) => Number(winners[i] === truth[i])),
    ].map((list) => list.reduce((sum, some) => sum + some));
    return {
      x: claimed / all,
      y: hits / all,
      title: `${amount(hits)} of ${amount(all)} ${round.weights ? 'by weight' : 'rows'}`,
      ...intervalOf(hits / all, effectiveCount(masses)),
    };
  });
  return {
    title: 'Reliability',
    from,
    caption:
      'Rows are grouped by the probability that their prediction was given. Dots on the diagonal mean that the probabilities come true, and dots below it that the model is too sure. The bars are 95% intervals.',
    body: draw('The share of right predictions for each level of probability', {
      height: 280,
      x: { ...unitAxis, label: 'Probability of the prediction' },
      y: { ...unitAxis, label: 'Share that was right' },
      marks: [
        diagonal(),
        Plot.ruleX(points, { x: 'x', y1: 'low', y2: 'high', stroke: colours[0] }),
        Plot.dot(points, { x: 'x', y: 'y', title: 'title', fill: colours[0], r: 3.5 }),
      ],
    }),
  };
}
