import { encode } from 'fast-png';
import type { Label } from '../../core/labels.js';
import { type Data, isSparse, type Matrix } from '../../core/matrix.js';
import { markup, shortName, table } from '../html.js';
import type { Section } from '../page.js';
import { colours, draw, marginFor, Plot } from '../plot.js';
import { allRows, sampleRows } from '../sample.js';

const mostBars = 15;
const mostClasses = 100;
const mostPictures = 8;
const longestSide = 192;
const mostSampledValues = 2 ** 24;

/** Each column's root mean square distance from its mean, from a sample: it only ranks features. */
function spreadsOf(x: Data, givenMean?: Float64Array): Float64Array {
  const { cols, data } = x;
  const rows = sampleRows(allRows(x), isSparse(x) ? x.rows : Math.ceil(mostSampledValues / cols));
  const eachValue = (visit: (column: number, value: number) => void): void => {
    if (isSparse(x))
      data.forEach((value, at) => {
        visit(x.indices[at], value);
      });
    else for (const i of rows) for (let j = 0; j < cols; j++) visit(j, data[i * cols + j]);
  };
  const mean = givenMean ?? new Float64Array(cols);
  if (!givenMean) eachValue((j, value) => (mean[j] += value / rows.length));
  const [squares, stored] = [new Float64Array(cols), new Int32Array(cols)];
  eachValue((j, value) => {
    squares[j] += (value - mean[j]) ** 2;
    stored[j]++;
  });
  return squares.map((sum, j) =>
    Math.sqrt((sum + (rows.length - stored[j]) * mean[j] ** 2) / rows.length),
  );
}

/** The places of the `count` highest positive scores, highest first. */
function highest(length: number, count: number, scoreOf: (place: number) => number): number[] {
  const best: { place: number; score: number }[] = [];
  for (let place = 0; place < length; place++) {
    const score = scoreOf(place);
    if (!(score > (best.at(count - 1)?.score ?? 0))) continue;
    best.splice(count - 1, 1, { place, score });
    best.sort((a, b) => b.score - a.score);
  }
  return best.map(({ place }) => place);
}

interface Weights {
  /** d×c: how much each feature speaks for each class. */
  weights: Matrix;
  classes: readonly Label[];
  /** The training means, where the model keeps them. */
  mean?: Float64Array;
  featureNames?: readonly string[];
}

export function featureSections(
  x: Data,
  { weights, classes, mean, featureNames }: Weights,
): Section[] {
  const spreads = spreadsOf(x, mean);
  const { rows, cols, data } = weights;
  const nameOf = (j: number): string => shortName(featureNames?.[j] ?? `feature ${j + 1}`, 30);
  const strengths = spreads.map((spread, j) => {
    const squares = data.subarray(j * cols, (j + 1) * cols).reduce((sum, w) => sum + w * w, 0);
    return spread * Math.sqrt(squares);
  });
  const top = highest(rows, mostBars, (j) => strengths[j]);
  const bars = draw('The strongest features', {
    height: 60 + 20 * top.length,
    marginLeft: marginFor(top.map(nameOf)),
    marginTop: 4,
    x: { label: 'Strength, relative to the strongest', grid: true },
    y: { domain: top, tickFormat: nameOf, label: null, tickSize: 0, type: 'band' },
    marks: [
      Plot.barX(top, {
        y: (j: number) => j,
        x: (j: number) => strengths[j] / strengths[top[0]],
        fill: colours[0],
      }),
    ],
  });
  const byClass = classes.slice(0, mostClasses).map((label, k) => [
    shortName(label, 40),
    highest(rows, 8, (j) => data[j * cols + k] * spreads[j])
      .map(nameOf)
      .join(', '),
  ]);
  const cut = classes.length > mostClasses ? ` Shown are the first ${mostClasses} classes.` : '';
  return [
    {
      title: 'Strongest features',
      from: 'the model',
      caption:
        "A feature's strength is the size of its weights times its spread, so its unit does not matter.",
      body: bars,
    },
    {
      title: 'What speaks for each class',
      from: 'the model',
      caption: `The features whose high values count most for a class, strongest first.${cut}`,
      body: table(['Class', 'Features'], byClass, 2),
    },
  ];
}

/** Each of the first columns of `directions` as a picture. */
export function picturesSection(
  directions: Matrix,
  image: { width: number; height: number },
): Section {
  const step = Math.ceil(Math.max(image.width, image.height) / longestSide);
  const [width, height] = [image.width, image.height].map((side) => Math.ceil(side / step));
  const pictures = Array.from({ length: Math.min(mostPictures, directions.cols) }, (_, k) => {
    const values = Float64Array.from({ length: width * height }, (_, at) => {
      const pixel = step * (Math.floor(at / width) * image.width + (at % width));
      return directions.data[pixel * directions.cols + k];
    });
    const range = 3 * Math.sqrt(values.reduce((sum, v) => sum + v * v, 0) / values.length) || 1;
    const data = Uint8ClampedArray.from(values, (value) => 127.5 * (1 + value / range));
    const png = Buffer.from(encode({ width, height, data, channels: 1 })).toString('base64');
    return markup`<figure><img alt="The weights of direction ${k + 1}" src="data:image/png;base64,${png}"><figcaption>Direction ${k + 1}</figcaption></figure>`;
  });
  return {
    title: 'Strongest features',
    from: 'the model',
    caption:
      "Each direction's weights as a picture. Light and dark pixels count most, in opposite ways.",
    body: markup`<div class="pictures">${pictures}</div>`,
  };
}
