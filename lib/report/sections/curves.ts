// Each class's mean curve, and the model's importance along it.
import { withBackend } from '../../backend/backend.js';
import { encodeLabels } from '../../core/encode-labels.js';
import type { Label } from '../../core/labels.js';
import { type DenseData, isSparse } from '../../core/matrix.js';
import { finish } from '../../core/steps.js';
import { areCurves, correlationAt } from '../../features/curves.js';
import { derivationOf } from '../../features/derived/index.js';
import { profileOf } from '../../features/profile.js';
import type { ClassifierModel } from '../../methods/classifier/model.js';
import { TunedModel } from '../../methods/tuned/model.js';
import { importanceOf } from '../../scores/importance.js';
import type { Evidence } from '../classifier-page.js';
import { shortName } from '../html.js';
import type { Section } from '../page.js';
import { colourOf, colours, draw, legend, Plot } from '../plot.js';

const mostPoints = 500;
// Neighbours on a real curve differ by less than this share of what distant columns do.
const smoothShare = 0.8;

/** Genes that all rise and fall with their sample pass for curves in the search, and would mean nothing drawn as one. */
function lookLikeCurves(x: DenseData, call: Evidence<unknown>['call']): Promise<boolean> {
  return withBackend({ ...call, onProgress: undefined }, async (backend) => {
    const profile = await profileOf(backend, x);
    if (!finish(areCurves(x, profile))) return false;
    const [near, far] = [1, x.cols >> 2].map((lag) => finish(correlationAt(x, profile, lag)));
    return 1 - near < smoothShare * (1 - far);
  });
}

/** The columns' names, if they are numbers in order, such as wavelengths. */
function namedPositions(names: readonly string[] | undefined): number[] | undefined {
  const numbers = names?.map((name) => (name.trim() === '' ? NaN : Number(name)));
  if (!numbers?.every(Number.isFinite)) return undefined;
  const signs = new Set(numbers.slice(1).map((value, j) => Math.sign(value - numbers[j])));
  return signs.size === 1 && !signs.has(0) ? numbers : undefined;
}

/** For each class, the mean of its known values in each run of `step` columns. */
function classMeans(
  { rows, cols, data }: DenseData,
  { y, weights }: { y: Label[]; weights?: Float64Array },
  step: number,
): { classes: Label[]; means: number[][] } {
  const { classes, codes } = finish(encodeLabels(y));
  const [sums, counts] = [0, 1].map(() =>
    classes.map(() => new Float64Array(Math.ceil(cols / step))),
  );
  for (let i = 0; i < rows; i++) {
    const weight = weights?.[i] ?? 1;
    for (let j = 0; j < cols; j++) {
      if (Number.isNaN(data[i * cols + j])) continue;
      sums[codes[i]][Math.floor(j / step)] += weight * data[i * cols + j];
      counts[codes[i]][Math.floor(j / step)] += weight;
    }
  }
  const weighed = [...classes.keys()].filter(
    (k) => !weights || counts[k].some((count) => count > 0),
  );
  return {
    classes: weighed.map((k) => classes[k]),
    means: weighed.map((k) => Array.from(sums[k], (sum, at) => sum / counts[k][at])),
  };
}

export async function curvesSection({
  data,
  model,
  call,
}: Evidence<ClassifierModel<Label>>): Promise<Section | undefined> {
  const { X: x } = data;
  const { representation } = model.choice;
  if (isSparse(x) || (data.texts ?? data.records ?? data.image)) return undefined;
  const { weights, relevance } = TunedModel.partsOf(model);
  const importance = finish(importanceOf(weights, relevance));
  if (importance.length !== x.cols) return undefined;
  if (!derivationOf(representation)?.ofCurves && !(await lookLikeCurves(x, call))) return undefined;

  const step = Math.ceil(x.cols / mostPoints);
  const { classes, means } = classMeans(x, data, step);
  const named = namedPositions(model.featureNames);
  const positions = means[0].map((_, at) => named?.[at * step] ?? at * step + 1);
  const strongest = importance.reduce((most, value) => Math.max(most, value), 0) || 1;
  const heights = positions.map(
    (_, at) => Math.max(...importance.subarray(at * step, (at + 1) * step)) / strongest,
  );
  const shared = {
    width: 900,
    marginLeft: 64,
    x: { domain: [positions[0], positions[positions.length - 1]], label: null },
  };
  const shown = classes.slice(0, colours.length);
  const cut =
    shown.length < classes.length
      ? ` Shown are the first ${shown.length} of ${classes.length} classes.`
      : '';
  const meaning =
    representation === 'shapes'
      ? 'where the patterns that decide occur. A pattern that moves from row to row fades from a mean curve, and still counts'
      : representation === 'slopes'
        ? 'where their slopes or their curvatures tell the classes apart'
        : 'where the values tell the classes apart';
  return {
    title: 'Mean curves',
    from: 'the model',
    caption: `Above, each class's mean curve. Below, ${meaning}.${cut}`,
    wide: true,
    body: [
      legend(shown.map((label) => shortName(label))),
      draw("Each class's mean curve", {
        ...shared,
        height: 260,
        marginBottom: 24,
        y: { label: 'Mean value', grid: true, ticks: 5, tickFormat: '~g' },
        marks: shown.map((_, k) =>
          Plot.lineY(means[k], { x: positions, stroke: colourOf(k), strokeWidth: 1.4 }),
        ),
      }),
      draw('Importance along the curves', {
        ...shared,
        height: 150,
        x: { ...shared.x, label: named ? "Position, by the columns' names" : 'Position' },
        y: { label: 'Importance, relative to the strongest', domain: [0, 1], grid: true, ticks: 2 },
        marks: [Plot.areaY(heights, { x: positions, fill: 'currentColor', fillOpacity: 0.45 })],
      }),
    ],
  };
}
