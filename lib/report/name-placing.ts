// Writes names beside points so that no two overlap.
import { letterWidth, Plot } from './plot.js';

export interface NamedPoint {
  name: string;
  x: number;
  y: number;
  colour: string;
}

/** The two ends of an axis: in the data's units, and in pixels. */
export interface Axis {
  domain: [number, number];
  range: [number, number];
}

const lineHeight = 14;
// In lines. A name that would stand further from its point is left out.
const furthest = 7;
const directions = 12;

function between([from, to]: number[], [start, end]: number[], value: number): number {
  return start + ((value - from) / (to - from)) * (end - start);
}

/** Offsets from a point to the middle of its name, nearest first, starting above it. */
function* offsetsFor(halfWidth: number): Generator<[dx: number, dy: number]> {
  for (let ring = 1; ring <= furthest; ring++) {
    for (let turn = 0; turn < directions; turn++) {
      const angle = (2 * Math.PI * turn) / directions;
      const radius = 0.8 * ring * lineHeight;
      yield [Math.sin(angle) * (radius + halfWidth), -Math.cos(angle) * radius];
    }
  }
}

/** Earlier points have the first choice. `count` is how many names found room. */
export function placeNames(
  points: readonly NamedPoint[],
  axes: { x: Axis; y: Axis },
): { marks: Plot.Markish[]; count: number } {
  const placed: (NamedPoint & { left: number; top: number; halfWidth: number })[] = [];
  const isInside = ({ range }: Axis, pixel: number, half: number): boolean =>
    pixel - half >= Math.min(...range) - lineHeight &&
    pixel + half <= Math.max(...range) + lineHeight;
  for (const point of points) {
    const halfWidth = (letterWidth * point.name.length) / 2 + 2;
    const [x, y] = (['x', 'y'] as const).map((axis) =>
      between(axes[axis].domain, axes[axis].range, point[axis]),
    );
    for (const [dx, dy] of offsetsFor(halfWidth)) {
      const [left, top] = [x + dx, y + dy];
      const collides = placed.some(
        (other) =>
          Math.abs(other.left - left) < other.halfWidth + halfWidth &&
          Math.abs(other.top - top) < lineHeight,
      );
      if (collides || !isInside(axes.x, left, halfWidth) || !isInside(axes.y, top, lineHeight / 2))
        continue;
      placed.push({ ...point, left, top, halfWidth });
      break;
    }
  }
  const names = placed.map((each) => ({
    ...each,
    nameX: between(axes.x.range, axes.x.domain, each.left),
    nameY: between(axes.y.range, axes.y.domain, each.top),
  }));
  return {
    count: names.length,
    marks: [
      Plot.link(names, {
        x1: 'x',
        y1: 'y',
        x2: 'nameX',
        y2: 'nameY',
        stroke: 'colour',
        strokeWidth: 0.7,
      }),
      Plot.text(names, {
        x: 'nameX',
        y: 'nameY',
        text: 'name',
        fill: 'colour',
        stroke: 'var(--card)',
        strokeWidth: 4,
        fontWeight: 600,
      }),
    ],
  };
}
