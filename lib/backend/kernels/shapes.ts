// Slides 84 patterns along each row, and counts where their responses pass thresholds. Sums are in
// single precision, and in the order of native/kernels/vector/shapes.inc, so all backends give the same bits.
import type { DenseData, Matrix } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import { kernel } from '../kernel.js';

export const shapeTaps = 9;
export const sideTaps = 4;
/** Each pattern's three taps that weigh 2. The other six weigh −1. */
export const patterns: number[][] = [];
for (let a = 0; a < shapeTaps; a++)
  for (let b = a + 1; b < shapeTaps; b++)
    for (let c = b + 1; c < shapeTaps; c++) patterns.push([a, b, c]);

/** All patterns at one dilation, along the row or along its first differences. */
export interface ShapeScan {
  ofDifferences: boolean;
  dilation: number;
  /** How many thresholds, and so features, each pattern has. */
  perPattern: number;
}

/** The features come by scan, then by pattern, then by threshold. */
export interface ShapeLayout {
  /** A value is read as (value − centre)·factor, and a difference as difference·factor, to suit floats. */
  centre: number;
  factor: number;
  scans: ShapeScan[];
}

export interface Shapes extends ShapeLayout {
  /** For a third of the response. */
  thresholds: Float64Array;
}

/** One scan along some positions. */
export interface ShapeBlock extends ShapeScan {
  /** The first position, and the place in the signals of its leftmost tap. */
  begin: number;
  firstTap: number;
  length: number;
  /** The block's positions that need no padding. Every second pattern counts only those. */
  innerBegin: number;
  innerEnd: number;
  /** 1 if the first pattern is one of them, and otherwise 0. */
  startsInner: number;
  firstFeature: number;
}

/** What a firing reads. With `gains` it tallies each position's credit, and without them each feature's count. */
export interface FiringInput {
  signals: Float32Array;
  thresholds: Float32Array;
  gains: Float32Array | undefined;
  tallyLength: number;
}

/** The inner loop, which WebAssembly has too. */
export type Firing = (input: FiringInput) => {
  /** Takes note of new `signals`, and clears the tally. */
  start(): void;
  fire(block: ShapeBlock): void;
  tally(): ArrayLike<number>;
};

const blockLength = 512;
// Sums of such values stay within the range of a float.
const largestValue = 1e36;
// A vector may reach this far beyond the last position.
const overhang = 16;

export function featuresOf(scans: readonly ShapeScan[]): number {
  return scans.reduce((sum, { perPattern }) => sum + patterns.length * perPattern, 0);
}

/** Row i and then its differences, each padded. `starts` has the place of each one's first position. */
export function signalReader(
  x: DenseData,
  { centre, factor }: ShapeLayout,
): { length: number; starts: number[]; read(i: number, out: Float32Array | Float64Array): void } {
  const { cols, data } = x;
  const padding = Math.max(sideTaps, cols >> 1);
  const part = cols + 2 * padding + overhang;
  const scaled = (value: number): number =>
    Math.min(Math.max(value * factor, -largestValue), largestValue);
  return {
    length: 2 * part,
    starts: [padding, part + padding],
    read(i, out) {
      out.fill(scaled(-centre), 0, part);
      for (let t = 0, at = i * cols; t < cols; t++, at++) {
        out[padding + t] = scaled(data[at] - centre);
        if (t > 0) out[part + padding + t - 1] = scaled(data[at] - data[at - 1]);
      }
    },
  };
}

/** A scan's positions, and how many at either end need padding: 0 in a signal so short that all do. */
function extentOf({ ofDifferences, dilation }: ShapeScan, cols: number): [number, number] {
  const [length, margin] = [cols - Number(ofDifferences), sideTaps * dilation];
  return [length, length > 2 * margin ? margin : 0];
}

/** For each feature, 1 over the number of positions that it counts. */
function unitShares(scans: readonly ShapeScan[], cols: number): Float64Array {
  const units = new Float64Array(featuresOf(scans));
  let feature = 0;
  for (const [s, scan] of scans.entries()) {
    const [length, margin] = extentOf(scan, cols);
    for (let p = 0; p < patterns.length; p++)
      units.fill(1 / (length - ((s + p) % 2) * 2 * margin), feature, (feature += scan.perPattern));
  }
  return units;
}

const firingInJavaScript: Firing = ({ signals, thresholds, gains, tallyLength }) => {
  const { fround } = Math;
  const tally = new (gains ? Float32Array : Int32Array)(tallyLength);
  // The taps less the middle one, then a third of their sum, and then one pattern's response.
  const rows = new Float32Array((shapeTaps + 2) * blockLength);
  const [base, response] = [shapeTaps * blockLength, (shapeTaps + 1) * blockLength];
  return {
    start: () => tally.fill(0),
    tally: () => tally,
    fire(block) {
      const { begin, firstTap, length, dilation, perPattern } = block;
      for (let t = 0; t < length; t++) {
        const middle = signals[firstTap + t + sideTaps * dilation];
        let sum = 0;
        for (let k = 0; k < shapeTaps; k++) {
          const tap = fround(signals[firstTap + t + k * dilation] - middle);
          rows[k * blockLength + t] = tap;
          sum = fround(sum + tap);
        }
        rows[base + t] = sum / 3;
      }
      for (let p = 0, f = block.firstFeature; p < patterns.length; p++) {
        const isInner = (p + block.startsInner) % 2 === 1;
        const from = isInner ? block.innerBegin : 0;
        const to = isInner ? block.innerEnd : length;
        const a = patterns[p][0] * blockLength;
        const b = patterns[p][1] * blockLength;
        const c = patterns[p][2] * blockLength;
        for (let t = from; t < to; t++)
          rows[response + t] =
            fround(fround(rows[a + t] + rows[b + t]) + rows[c + t]) - rows[base + t];
        for (const end = f + perPattern; f < end; f++) {
          const threshold = thresholds[f];
          if (gains) {
            const gain = gains[f];
            for (let t = from; t < to; t++)
              tally[begin + t] += gain * +(rows[response + t] > threshold);
            continue;
          }
          let count = 0;
          for (let t = from; t < to; t++) count += +(rows[response + t] > threshold);
          tally[f] += count;
        }
      }
    },
  };
};

/** Runs all scans along each row, and hands its tally to `finish`. */
function* scanRows(
  input: Shapes & { x: DenseData },
  firing: Firing,
  gains: Float32Array | undefined,
  finish: (row: number, tally: ArrayLike<number>) => void,
): Steps {
  const { x, scans } = input;
  const reader = signalReader(x, input);
  const [signals, thresholds] = [
    new Float32Array(reader.length),
    new Float32Array(input.thresholds),
  ];
  const tallyLength = gains ? x.cols + overhang : thresholds.length;
  const loop = firing({ signals, thresholds, gains, tallyLength });
  for (let i = 0; i < x.rows; i++) {
    reader.read(i, signals);
    loop.start();
    let firstFeature = 0;
    for (const [s, scan] of scans.entries()) {
      const { ofDifferences, dilation, perPattern } = scan;
      const [positions, margin] = extentOf(scan, x.cols);
      for (let begin = 0; begin < positions; begin += blockLength) {
        const length = Math.min(blockLength, positions - begin);
        loop.fire({
          ofDifferences,
          dilation,
          perPattern,
          begin,
          firstTap: reader.starts[Number(ofDifferences)] + begin - sideTaps * dilation,
          length,
          innerBegin: Math.min(Math.max(margin - begin, 0), length),
          innerEnd: Math.min(Math.max(positions - margin - begin, 0), length),
          startsInner: s % 2,
          firstFeature,
        });
        yield;
      }
      firstFeature += patterns.length * perPattern;
    }
    finish(i, loop.tally());
  }
}

export function shareRows(
  input: Shapes & { x: DenseData; out: Float32Array },
  firing = firingInJavaScript,
): Steps {
  const units = unitShares(input.scans, input.x.cols);
  return scanRows(input, firing, undefined, (i, counts) => {
    for (let f = 0; f < units.length; f++) input.out[i * units.length + f] = counts[f] * units[f];
  });
}

export function creditRows(
  input: Shapes & { x: DenseData; weights: Float64Array; out: Matrix },
  firing = firingInJavaScript,
): Steps {
  const { x, scans, weights, out } = input;
  const gains = Float32Array.from(unitShares(scans, x.cols), (unit, f) => unit * weights[f]);
  return scanRows(input, firing, gains, (i, credit) => {
    for (let t = 0; t < x.cols; t++) out.data[i * x.cols + t] = credit[t];
  });
}

/** out = for each row and feature, the share of positions at which the response is above the threshold. */
export const shapeShares = kernel('shapeShares', shareRows);

/** Splits each row's sum of shares times `weights` among the positions at which the patterns fire. */
export const shapeCredit = kernel('shapeCredit', creditRows);
