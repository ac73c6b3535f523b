import { describe } from '../core/errors.js';
import type { EncodedLabels } from '../core/labels.js';
import { grouped } from '../core/printable.js';

// Fewer values than this may well be doses, grades or the classes of a small example.
const fewestDoubted = 10;
const manyFractions = 20;
const fewRowsPerClass = 3;

/** A warning for labels that seem to be measurements or ids, which are fitted as classes all the same. */
export function noteOnLabels({ classes, codes }: EncodedLabels, rows = codes.length): string[] {
  if (classes.length < fewestDoubted) return [];
  const tally = `${grouped(classes.length)} different values in ${grouped(rows)} rows`;
  const areNumbers = classes.every((label) => Number.isFinite(Number(label)));
  const fraction = classes.find((label) => !Number.isInteger(Number(label)));
  // Classes are often numbered from 0 or 1.
  const areCounted =
    fraction === undefined &&
    classes.every((label) => Number(label) >= 0 && Number(label) <= classes.length);
  const areThin = !areCounted && rows < fewRowsPerClass * classes.length;
  if (areNumbers && (areThin || (fraction !== undefined && classes.length >= manyFractions)))
    return [
      `The labels look like a measurement: ${tally}, such as ${describe(fraction ?? classes[0])}. Each value is taken for a class of its own, with no order. If they are measured, use fitRegressor (--task regression).`,
    ];
  if (rows >= 2 * classes.length) return [];
  return [`The labels look like ids: ${tally}. Check that they name classes.`];
}
