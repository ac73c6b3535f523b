import { encode } from 'fast-png';
import type { Label } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import { finish } from '../../core/steps.js';
import { type FeatureWeights, relevanceIn } from '../../methods/feature-weights.js';
import { importanceOf, type RankedFeature, rankFeatures } from '../../scores/importance.js';
import { type TaskModel, weightsOf } from '../../tasks/registry.js';
import type { Evidence } from '../classifier-page.js';
import { type Html, markup, shortName, table } from '../html.js';
import type { Section } from '../page.js';
import { colours, draw, marginFor, Plot } from '../plot.js';

const mostBars = 15;
const mostForClass = 8;
const mostClasses = 100;
const mostPictures = 8;
const longestSide = 192;

/** The data gives the features' spreads, where the model does not keep them. */
export async function featureSections(
  { model, data, call }: Evidence<TaskModel>,
  whatCounts?: string,
): Promise<Section[]> {
  const found = weightsOf(model);
  if (!found) return [];
  return weightSections(
    { ...found, relevance: found.relevance ?? (await relevanceIn(data.X, data, call)) },
    'class',
    whatCounts,
  );
}

const targetWords = {
  class: { title: 'Class', plural: 'classes' },
  label: { title: 'Label', plural: 'labels' },
};

function namer(featureNames: readonly string[] | undefined): (column: number) => string {
  return (j) => shortName(featureNames?.[j] ?? `feature ${j + 1}`);
}

/** The strongest of some ranked features. */
export function importanceBars(
  ranked: readonly RankedFeature[],
  featureNames: readonly string[] | undefined,
): Html {
  const nameOf = namer(featureNames);
  const top = ranked.slice(0, mostBars);
  const order = top.map(({ index }) => index);
  return draw('The strongest features', {
    height: 50 + 16 * top.length,
    marginLeft: marginFor(order.map(nameOf)),
    marginTop: 4,
    x: { label: 'Importance, relative to the strongest', grid: true, ticks: 4 },
    y: { domain: order, tickFormat: nameOf, label: null, tickSize: 0, type: 'band' },
    marks: [
      Plot.barX(top, {
        y: 'index',
        x: ({ importance }: RankedFeature) => importance / top[0].importance,
        fill: colours[0],
      }),
    ],
  });
}

export function weightSections(
  { weights, relevance, classes, featureNames }: FeatureWeights,
  target: keyof typeof targetWords,
  whatCounts = 'high values',
): Section[] {
  const { title, plural } = targetWords[target];
  const ranked = (count: number, forClass?: number): RankedFeature[] =>
    rankFeatures(finish(importanceOf(weights, relevance, forClass)), count);
  const nameOf = namer(featureNames);
  const byClass = classes.slice(0, mostClasses).map((label, k) => [
    shortName(label, 40),
    ranked(mostForClass, k)
      .map(({ index }) => nameOf(index))
      .join(', '),
  ]);
  const cut = classes.length > mostClasses ? ` Shown are the first ${mostClasses} ${plural}.` : '';
  return [
    {
      title: 'Strongest features',
      from: 'the model',
      caption: `A feature is important if it has large weights and differs between the ${plural}. The command "features" lists them all.`,
      body: importanceBars(ranked(mostBars), featureNames),
    },
    {
      title: `What speaks for each ${target}`,
      from: 'the model',
      caption: `The features whose ${whatCounts} count most for a ${target}, strongest first.${cut}`,
      body: table([title, 'Features'], byClass, 2),
    },
  ];
}

/** Each of the first columns of `directions` as a picture. They may be the weights of `classes`. */
export function picturesSection(
  directions: Matrix,
  image: { width: number; height: number },
  classes?: readonly Label[],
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
    const name = classes ? shortName(classes[k]) : `Direction ${k + 1}`;
    return markup`<figure><img alt="The weights of ${name}" src="data:image/png;base64,${png}"><figcaption>${name}</figcaption></figure>`;
  });
  return {
    title: 'Strongest features',
    from: 'the model',
    caption: "The model's weights as pictures. Light and dark pixels count most, in opposite ways.",
    body: markup`<div class="pictures">${pictures}</div>`,
  };
}
