// The text of one spectrum: a line for each point, among whatever an instrument writes above and below.
import { eachIndex, type Steps } from '../../core/steps.js';
import { eitherDecimal, isGap } from '../text/numbers.js';

/** Lines of numbers that follow one another. */
export interface Block {
  /** Where it starts, from 1. */
  line: number;
  /** The numbers in each line. */
  width: number;
  /** The first number of each line, and the last. */
  axis: number[];
  values: number[];
}

// A comma is tried last, since it may be the decimal mark.
const delimiters = [/\s*;\s*/, /\s*,\s+|\s+,\s*/, /\s+/, ','];

/** The numbers of a line that holds nothing else. A gap after the first gives NaN. */
function numbersIn(line: string): number[] | undefined {
  const text = line.replaceAll('"', '').trim();
  const delimiter = delimiters.find((each) => text.split(each, 2).length > 1) ?? ',';
  const cells = text.split(delimiter);
  // Some instruments end each line with the delimiter.
  while (cells.length > 2 && cells.at(-1) === '') cells.pop();
  const numbers = cells.map((cell) => eitherDecimal(cell));
  const fits = (value: number, j: number): boolean =>
    Number.isFinite(value) || (j > 0 && Number.isNaN(value) && isGap(cells[j]));
  return numbers.every(fits) ? numbers : undefined;
}

/** The longest block comes first. Blank lines and comments end none. */
export function* findBlocks(text: string): Steps<{ blocks: Block[]; lineCount: number }> {
  const lines = text.split(/\r\n?|\n/);
  const blocks: Block[] = [];
  let [block, lineCount]: [Block | undefined, number] = [undefined, 0];
  yield* eachIndex(lines.length, 256, (k) => {
    if (/^[\s,;]*(?:$|[#%!])/.test(lines[k])) return;
    lineCount++;
    const numbers = numbersIn(lines[k]);
    if (numbers?.length !== block?.width) block = undefined;
    if (!numbers) return;
    if (!block) blocks.push((block = { line: k + 1, width: numbers.length, axis: [], values: [] }));
    block.axis.push(numbers[0]);
    block.values.push(numbers[numbers.length - 1]);
  });
  return { blocks: blocks.sort((a, b) => b.axis.length - a.axis.length), lineCount };
}

export function risesOrFalls(axis: readonly number[]): boolean {
  const direction = Math.sign(axis[axis.length - 1] - axis[0]);
  return axis.every((value, k) => k === 0 || direction * (value - axis[k - 1]) > 0);
}

/** Whether each point is within a quarter of a step of its partner, as after rounding. */
export function isSameAxis(axis: readonly number[], other: readonly number[]): boolean {
  const stepAt = (k: number): number => Math.abs(axis[k] - axis[k > 0 ? k - 1 : 1]);
  return (
    axis.length === other.length &&
    axis.every((value, k) => Math.abs(value - other[k]) <= stepAt(k) / 4)
  );
}
