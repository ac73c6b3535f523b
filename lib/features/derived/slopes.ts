import { type Matrix, zeros } from '../../core/matrix.js';
import { atOnce } from '../../core/steps.js';
import type { Stage } from '../stage.js';
import { type Slopes, slopesStage } from '../stages/slopes.js';
import { type Derivation, mostCopiedValues } from './derivation.js';

const columnsPerWindow = 50;
const [narrowestWindow, widestWindow] = [5, 25];

function windowFor(cols: number): number {
  const odd = Math.floor(cols / columnsPerWindow) | 1;
  return Math.min(Math.max(odd, narrowestWindow), widestWindow, cols);
}

/** Savitzky and Golay's: row p gives the derivative, at position p, of the parabola that fits a window best. */
function derivativeFilters(window: number, order: 1 | 2): Matrix {
  // The line and the parabola that are orthogonal over the window, to each other and to a constant.
  const line = Array.from({ length: window }, (_, k) => k - (window - 1) / 2);
  const parabola = line.map((u) => u * u - (window * window - 1) / 12);
  const [ofLine, ofParabola] = [line, parabola].map((values) => {
    const squares = values.reduce((sum, value) => sum + value * value, 0);
    return values.map((value) => (squares > 0 ? value / squares : 0));
  });
  const filters = zeros(window, window);
  for (let p = 0; p < window; p++)
    for (let k = 0; k < window; k++)
      filters.data[p * window + k] =
        order === 1 ? ofLine[k] + 2 * line[p] * ofParabola[k] : 2 * ofParabola[k];
  return filters;
}

/** The first derivative, and the second. */
export function slopeVariants(own: Pick<Slopes, 'keepsSize'> = {}): Stage[][] {
  return ([1, 2] as const).map((order) => [
    {
      ...slopesStage,
      learn: (_, { cols }) =>
        atOnce({ order, filters: derivativeFilters(windowFor(cols), order), ...own }),
    },
  ]);
}

export const slopes: Derivation = {
  variants: () => slopeVariants(),
  summary: (learnt) =>
    `each row is read as a curve, and replaced by its ${(learnt as Slopes).order === 1 ? 'slope' : 'curvature'} at each position`,
  fillsGaps: 'from their neighbours',
  preprocess: 'pareto',
  penalty: 3,
  ofCurves: true,
  mostValues: mostCopiedValues,
  triesRbf: 'named',
};
