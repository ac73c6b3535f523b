import { compareLabels, type Label } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import { shortName } from '../html.js';
import { type Axis, placeNames } from '../name-placing.js';
import type { Provenance, Section } from '../page.js';
import { colourOf, colours, draw, legend, marginFor, phoneWidth, Plot } from '../plot.js';
import { golden } from '../../core/spread.js';

/** Rows along the discriminant directions, with their true labels. */
export interface Points {
  coordinates: Matrix;
  labels: readonly Label[];
}

const mostNames = 60;

interface Dot {
  x: number;
  y: number;
  place: number;
}

function middle(dots: Dot[], axis: 'x' | 'y'): number {
  return dots.map((dot) => dot[axis]).sort((a, b) => a - b)[dots.length >> 1];
}

function extentOf(dots: Dot[], axis: 'x' | 'y'): Axis['domain'] {
  const values = dots.map((dot) => dot[axis]);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return low < high ? [low, high] : [low - 1, high + 1];
}

/** `faint` are training rows, to be seen behind the others. */
export function scatterSection(
  shown: Points,
  from: Provenance,
  faint?: Points,
): Section | undefined {
  if (shown.coordinates.cols === 0) return undefined;
  const classes = [...new Set([...shown.labels, ...(faint?.labels ?? [])])].sort(compareLabels);
  const names = classes.map((label) => shortName(label));
  const places = new Map(classes.map((label, k) => [label, k]));
  const isStrip = shown.coordinates.cols === 1;
  const dotsOf = ({ coordinates: { cols, data }, labels }: Points): Dot[] =>
    labels.map((label, i) => {
      const place = places.get(label) ?? 0;
      const y = isStrip ? place + 0.7 * (((i * golden) % 1) - 0.5) : data[i * cols + 1];
      return { x: data[i * cols], y, place };
    });
  const [front, back] = [dotsOf(shown), faint ? dotsOf(faint) : []];
  const colour = ({ place }: Dot): string => colourOf(place);
  const needsNames = classes.length > colours.length;
  const all = [...front, ...back];
  const centres = names.slice(0, needsNames ? mostNames : 0).map((name, place) => {
    const own = all.filter((dot) => dot.place === place);
    return { name, colour: colourOf(place), x: middle(own, 'x'), y: middle(own, 'y') };
  });
  const [width, height] = needsNames ? [1000, 600] : [phoneWidth, 300];
  const marginLeft = isStrip ? marginFor(names) : 46;
  const x: Axis = { domain: extentOf(all, 'x'), range: [marginLeft + 18, width - 38] };
  const y: Axis = { domain: extentOf(all, 'y'), range: [height - 58, 46] };
  const named = placeNames(centres, { x, y });
  const strip = { label: null, ticks: [...classes.keys()], tickFormat: (k: number) => names[k] };
  const plot = draw('The rows along the strongest discriminant directions, by class', {
    width,
    height,
    marginLeft,
    color: { type: 'identity' },
    x: { ...x, label: 'Direction 1', ticks: 6 },
    y: { ...y, ...(isStrip ? strip : { label: 'Direction 2', ticks: 6 }) },
    marks: [
      Plot.frame({ strokeOpacity: 0.2 }),
      Plot.dot(back, {
        x: 'x',
        y: 'y',
        stroke: colour,
        r: back.length > 300 ? 2 : 3,
        strokeWidth: 1,
        strokeOpacity: 0.75,
      }),
      Plot.dot(front, {
        x: 'x',
        y: 'y',
        fill: colour,
        r: front.length > 300 ? 2.2 : 3.2,
        fillOpacity: 0.85,
      }),
      ...named.marks,
    ],
  });
  const unnamed =
    needsNames && named.count < classes.length
      ? ` ${named.count} of the ${classes.length} classes are named.`
      : '';
  const caption = faint
    ? `Dots are ${front.length} rows of one fold, held out from the model that placed them. Rings are ${back.length} of its training rows, which always separate better.`
    : `${front.length} rows along the model's strongest directions, coloured by their true class.`;
  const body = needsNames ? plot : [legend(names), plot];
  return { title: 'Discriminant plot', from, caption: caption + unnamed, body, wide: needsNames };
}
