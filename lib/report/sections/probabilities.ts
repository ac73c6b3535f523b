// How well the scores rank rows, and whether the probabilities come true.
import { finish } from '../../core/steps.js';
import { scoresOf } from '../../evaluation/figures.js';
import { areaForClass, curveOf, rankedClasses, type RocCurve } from '../../evaluation/ranking.js';
import { shortName } from '../html.js';
import type { Outcome } from '../outcome.js';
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

export function rocSection({ rounds: [round], classes, from }: Outcome): Section | undefined {
  const scores = scoresOf(round);
  const ranked = rankedClasses(round.truth, classes.length);
  if (!scores || ranked.length === 0) return undefined;
  const areas = ranked.map((k) => ({ k, area: finish(areaForClass(scores, round.truth, k)) }));
  const isCut = areas.length > mostCurves;
  const shown = isCut ? areas.sort((a, b) => a.area - b.area).slice(0, mostCurves) : areas;
  const lines = shown.map(({ k }, place) => {
    const column = Float64Array.from(round.rows, (_, i) => scores.data[i * scores.cols + k]);
    const curve = curveOf(column, (i) => round.truth[i] === k);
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
      draw('The ROC curve of each class against the rest', {
        height: 280,
        x: { ...unitAxis, label: 'Other rows taken for the class' },
        y: { ...unitAxis, label: 'Rows of the class found' },
        marks: [diagonal(), ...lines],
      }),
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
  const tallies = Array.from({ length: bins }, () => ({ count: 0, claimed: 0, hits: 0 }));
  winners.forEach((winner, i) => {
    const probability = probabilities.data[i * probabilities.cols + winner];
    const tally = tallies[Math.min(bins - 1, Math.floor(probability * bins))];
    tally.count++;
    tally.claimed += probability;
    tally.hits += Number(winner === truth[i]);
  });
  const points = tallies
    .filter(({ count }) => count > 0)
    .map(({ count, claimed, hits }) => ({
      x: claimed / count,
      y: hits / count,
      title: `${hits} of ${count} rows`,
      ...intervalOf(hits / count, count),
    }));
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
