// A search for slow shapes: rows, columns, classes and element types, against NumPy.
import { againstNumpy } from '../against-numpy.js';
import { withPeer } from '../python.js';
import type { Row, Suite } from '../suite.js';
import { type Element, nameOfShape, type Shape } from '../workloads.js';

const sizes = [
  [30, 30_000],
  [100, 2000],
  [100, 100_000],
  [500, 500],
  [500, 20_000],
  [1500, 4000],
  [2000, 100],
  [4000, 1500],
  [20_000, 400],
  [100_000, 100],
  [500_000, 16],
];
const classCounts = [2, 10, 60, 300];
const elements: Element[] = ['doubles', 'floats', 'bytes', 'shorts'];
const rounds = 3;
// A shape is named if it takes over a millisecond, and is slower than this share of NumPy's speed.
const leastSpeedUp = 0.8;

/** Every size with every class count that leaves three rows a class. The element types take turns. */
function grid(): Shape[] {
  return sizes.flatMap(([rows, cols], i) =>
    classCounts
      .map((classes, k): Shape => [rows, cols, classes, elements[(i + k) % elements.length]])
      .filter(([, , classes]) => 3 * classes <= rows),
  );
}

export const suite: Suite = {
  slow: true,
  async run({ only = '', shape }) {
    const shapes = shape ? elements.map((element): Shape => [...shape, element]) : grid();
    const rows: Row[] = [];
    await withPeer(async (peer) => {
      for (const each of shapes.filter((one) => nameOfShape(one).includes(only))) {
        const { route, ...races } = await againstNumpy(peer, each, rounds);
        const { fit, predict } = races;
        const slow = Object.entries(races).filter(
          ([, { ours, numpy }]) => ours > 1e-3 && numpy < leastSpeedUp * ours,
        );
        rows.push({
          data: nameOfShape(each),
          route,
          'fit (ms)': 1000 * fit.ours,
          'fit against NumPy': fit.numpy / fit.ours,
          'predict (ms)': 1000 * predict.ours,
          'predict against NumPy': predict.numpy / predict.ours,
          slow: slow.map(([name]) => name).join(', '),
        });
      }
    });
    const lost = (step: string): number =>
      rows.filter((row) => Number(row[`${step} against NumPy`]) < 1).length;
    return [
      {
        title: 'A sweep over shapes, against NumPy',
        rows,
        highlights: [
          {
            what: `Fits of ${rows.length} shapes against NumPy, which wins ${lost('fit')}`,
            column: 'fit against NumPy',
            unit: '×',
          },
          {
            what: `Predicting them against NumPy, which wins ${lost('predict')}`,
            column: 'predict against NumPy',
            unit: '×',
          },
        ],
      },
    ];
  },
};
