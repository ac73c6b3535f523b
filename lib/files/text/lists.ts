// Lists in a cell, as Python, NumPy, PyTorch, R, PostgreSQL and Spark print them.
import { eitherDecimal, isGap, isNumber, parseDecimal } from './numbers.js';

/** A list of numbers. With `indices`, it holds `values` at those places and 0 elsewhere. */
export interface Vector {
  length: number;
  values: ArrayLike<number>;
  indices?: ArrayLike<number>;
}

const opening = /^(?:(?:np\.|numpy\.)?array|tensor|densevector|c|\[-?\d+:-?\d+\]=)?([[({])/i;
const closings: Record<string, string> = { '[': ']', '(': ')', '{': '}' };
// Such as np.float32(0.5), which NumPy 2 prints for each item of a Python list.
const typedItem = /\b(?:np\.\w+|decimal)\(('[^']*'|[^()]*)\)/gi;
const closingArgument = /,\s*(?:dtype|device|grad_fn|requires_grad|shape)=[^]*$/i;
const sparkForm = /^\((\d+),\s*\[([^\]]*)\],\s*\[([^\]]*)\]\)$/;
const longestLabelList = 2 ** 16;
const pgvectorForm = /^\{([^}]*)\}\/(\d+)$/;

/** What stands between a list's outer brackets. */
function insideOf(cell: string): string | undefined {
  const start = opening.exec(cell);
  if (!start || !cell.endsWith(closings[start[1]])) return undefined;
  const inside = cell.slice(start[0].length, -1);
  // Accountants write a negative number so.
  if (start[0] === '(' && isNumber(inside)) return undefined;
  return inside.includes('(') || inside.includes('=')
    ? inside.replace(closingArgument, '').replace(typedItem, '$1')
    : inside;
}

/** Lists inside lists are laid end to end. Beside semicolons, a comma is a decimal mark. */
function splitNumbers(inside: string): string[] {
  const separators = inside.includes(';') ? /[\s;[\]{}]+/ : /[\s,|[\]{}]+/;
  return inside.split(separators).filter((item) => item !== '');
}

function numbersIn(inside: string): number[] | undefined {
  const values: number[] = [];
  for (const item of splitNumbers(inside)) {
    let value = parseDecimal(item);
    if (Number.isNaN(value)) value = eitherDecimal(item);
    if (Number.isNaN(value) && /^[-+]?inf(?:inity)?$/i.test(item)) value = Infinity;
    if (Number.isNaN(value) && !isGap(item)) return undefined;
    values.push(value);
  }
  return values;
}

function sparseVector(cell: string): Vector | undefined {
  const spark = sparkForm.exec(cell);
  if (spark) {
    const [indices, values] = [numbersIn(spark[2]), numbersIn(spark[3])];
    return indices && values && { length: Number(spark[1]), indices, values };
  }
  const pgvector = pgvectorForm.exec(cell);
  const pairs = pgvector ? numbersIn(pgvector[1].replaceAll(':', ',')) : undefined;
  if (!pgvector || !pairs) return undefined;
  return {
    length: Number(pgvector[2]),
    indices: pairs.filter((_, k) => k % 2 === 0).map((index) => index - 1),
    values: pairs.filter((_, k) => k % 2 === 1),
  };
}

/** The numbers of a trimmed cell that holds a list of them. A gap among them is NaN. */
export function parseVector(cell: string): Vector | undefined {
  const sparse = sparseVector(cell);
  if (sparse) return sparse;
  const inside = insideOf(cell);
  const values = inside === undefined ? undefined : numbersIn(inside);
  return values && { length: values.length, values };
}

/** Whether a list of numbers has dots for those that NumPy or pandas left out. */
export function isCutShort(cell: string): boolean {
  const dots = /\.\.\.|…/;
  if (!dots.test(cell) || !opening.test(cell)) return false;
  const [before, after = ''] = cell.replace(closingArgument, '').replace(opening, '').split(dots);
  return (numbersIn(before)?.length ?? 0) > 0 && !/\p{L}{4}/u.test(after);
}

/** Whether a cell holds several numbers, or did before it was cut short. */
export function isVectorCell(cell: string): boolean {
  return (parseVector(cell)?.length ?? 0) > 1 || isCutShort(cell);
}

/** A line with a 0 for each list of numbers, whose commas and blanks would pass for delimiters. */
export function withoutVectors(line: string): string {
  if (!/[[({]/.test(line)) return line;
  const list = /\b(?:array|tensor)\([^()]*\)|[[({]+[-+\d\s.,;|:[\]{}enaifulo]*\)?/gi;
  // The pattern does not ask for a closing bracket, since seeking one from each opening is quadratic.
  return line.replace(typedItem, '$1').replace(list, (found) => {
    const end = Math.max(...Object.values(closings).map((mark) => found.lastIndexOf(mark))) + 1;
    return /\d/.test(found.slice(0, end)) ? `0${found.slice(end)}` : found;
  });
}

function unquoted(item: string): string {
  if (!/^(["']).*\1$/s.test(item)) return item;
  const escapes = /\\(?:u([\da-f]{4})|(["'\\]))/gi;
  return item
    .slice(1, -1)
    .replace(escapes, (_, code?: string, mark?: string) =>
      code ? String.fromCharCode(parseInt(code, 16)) : (mark ?? ''),
    );
}

/** The items of a trimmed cell that holds a flat list of names or numbers. */
export function parseList(cell: string): string[] | undefined {
  if (cell.length > longestLabelList) return undefined;
  const inside = insideOf(cell)?.replace(/^\[(.*)\]$/s, '$1');
  if (inside === undefined) return undefined;
  const quotedItem = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/gs;
  const bare = inside.replace(quotedItem, '');
  const hasCommas = bare.includes(',');
  // A remark in brackets, such as (none), is no list; nor is a list of lists, or a record.
  if (/[[\]{}:]/.test(bare) || (cell.startsWith('(') && !hasCommas)) return undefined;
  const hasBlanks = !hasCommas && numbersIn(bare) !== undefined;
  const item = new RegExp(`${quotedItem.source}|${hasBlanks ? '\\S+' : '[^,\\s][^,]*'}`, 'gs');
  return (inside.match(item) ?? []).map((written) => unquoted(written.trim()));
}

/** Whether cells are a few pairs or triples that recur, as pandas names groups: (male, old). */
export function areTupleNames(cells: readonly string[]): boolean {
  const lengthOf = (cell: string): number | undefined =>
    cell.startsWith('(') ? parseList(cell)?.length : undefined;
  const length = lengthOf(cells.at(0) ?? '');
  if (length !== 2 && length !== 3) return false;
  const different = [...new Set(cells)];
  return (
    different.length <= cells.length / 2 && different.every((cell) => lengthOf(cell) === length)
  );
}

/** Whether cells are bands that do not overlap, such as [0, 10] and [10, 20]. */
export function areBands(cells: Iterable<string>): boolean {
  const bands: number[][] = [];
  for (const cell of new Set(cells)) {
    const { length, values = [] } = parseVector(cell) ?? {};
    if (length !== 2 || !(values[0] < values[1])) return false;
    bands.push([values[0], values[1]]);
  }
  bands.sort((a, b) => a[0] - b[0]);
  return bands.every(([low], k) => k === 0 || low >= bands[k - 1][1]);
}
