import { compareLabels, type Label } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import { shortName } from '../html.js';
import type { Provenance, Section } from '../page.js';
import { colourOf, colours, draw, legend, marginFor, Plot } from '../plot.js';
import { golden } from '../sample.js';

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

/** `faint` are training rows, to be seen behind the others. */
export function scatterSection(shown: Points, from: Provenance, faint?: Points): Section {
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
  const centres = names.slice(0, needsNames ? mostNames : 0).map((name, place) => {
    const own = [...front, ...back].filter((dot) => dot.place === place);
    return { name, place, x: middle(own, 'x'), y: middle(own, 'y') };
  });
  const strip = { label: null, ticks: [...classes.keys()], tickFormat: (k: number) => names[k] };
  const plot = draw('The rows along the strongest discriminant directions, by class', {
    ...(needsNames ? { width: 1100, height: 620 } : { height: 380 }),
    inset: 14,
    marginLeft: isStrip ? marginFor(names) : 52,
    color: { type: 'identity' },
    x: { label: 'Direction 1' },
    y: isStrip ? strip : { label: 'Direction 2' },
    marks: [
      Plot.frame({ stroke: '#dfe2e8' }),
      Plot.dot(back, { x: 'x', y: 'y', stroke: colour, r: 2, strokeWidth: 1, strokeOpacity: 0.3 }),
      Plot.dot(front, {
        x: 'x',
        y: 'y',
        fill: colour,
        r: front.length > 300 ? 2.2 : 3.5,
        fillOpacity: 0.8,
      }),
      Plot.text(centres, {
        x: 'x',
        y: 'y',
        text: 'name',
        fill: colour,
        stroke: '#fff',
        dy: -11,
        fontWeight: 600,
      }),
    ],
  });
  const caption = faint
    ? `Dots are ${front.length} rows of one fold, held out from the model that placed them. Rings are ${back.length} of its training rows, which always separate better.`
    : `${front.length} rows along the model's strongest directions, coloured by their true class.`;
  const body = needsNames ? plot : [legend(names), plot];
  return { title: 'Discriminant plot', from, caption, body, wide: needsNames };
}
