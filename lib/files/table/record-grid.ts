// Records with named fields, as a grid. A vector is spread over name[0], name[1]…, and an object over name.key.
import { requireMemory } from '../../backend/memory.js';
import { describe } from '../../core/errors.js';
import { isList, isRecord } from '../../core/options.js';
import { badFile } from '../file-errors.js';
import type { Source } from '../source.js';
import { type Grid, textRow, typedValue, type TypedRow, typedVisitor } from './grid.js';
import { firstRowCount } from './sample.js';

export interface Numbered {
  line: number;
  record: unknown;
  /** In the file's order. An object loses that, since it puts keys such as "7157" first. */
  keys?: readonly string[];
}

/** Streams the records, a few at a time. It may be called again. */
export type Records = () => AsyncIterable<Numbered[]>;

const maxDepth = 8;
const bytesPerColumn = 200;

function isVector(value: unknown): value is ArrayLike<unknown> {
  const isEntry = (item: unknown): boolean =>
    item === null || item === undefined || typeof item === 'number' || typeof item === 'bigint';
  return isList(value) && value.length > 0 && Array.prototype.every.call(value, isEntry);
}

function eachField(
  value: unknown,
  visit: (name: string, value: unknown) => void,
  name = '',
  depth = 0,
): void {
  if (!isRecord(value) || depth === maxDepth) visit(name, value);
  else
    for (const [key, part] of Object.entries(value))
      eachField(part, visit, depth === 0 ? key : `${name}.${key}`, depth + 1);
}

/** The fields of the first records, each with the length of its vectors, or 0 if it has none. */
class Fields {
  readonly lengths = new Map<string, number>();
  width = 0;

  /** A record that is an array is one vector, whatever it holds. */
  add({ record, keys }: Numbered): void {
    const addField = (name: string, value: unknown): void => {
      const length = isVector(value) || (value === record && isList(value)) ? value.length : 0;
      const known = this.lengths.get(name);
      if (known !== undefined && (known > 0 || length === 0)) return;
      this.width += Math.max(1, length) - (known === undefined ? 0 : 1);
      this.lengths.set(name, length);
    };
    if (keys && isRecord(record)) for (const key of keys) eachField(record[key], addField, key, 1);
    else eachField(record, addField);
  }
}

export async function recordGrid(
  source: Source,
  rowWord: Grid['rowWord'],
  records: Records,
): Promise<Grid> {
  const fields = new Fields();
  const first: Numbered[] = [];
  const isEnough = (): boolean => first.length >= firstRowCount(fields.width);
  for await (const some of records()) {
    for (let k = 0; k < some.length && !isEnough(); k++) {
      fields.add(some[k]);
      first.push(some[k]);
    }
    if (isEnough()) break;
  }
  const { width, lengths } = fields;
  if (width === 0)
    throw badFile(source.name, 'there are no rows of data. Check that the file was saved whole.');
  requireMemory(bytesPerColumn * width, `Reading ${source.name}`, 'Use fewer columns');
  const names: string[] = [];
  const starts = new Map<string, number>();
  for (const [name, length] of lengths) {
    starts.set(name, names.length);
    if (length === 0) names.push(name);
    for (let k = 0; k < length; k++) names.push(`${name}[${k}]`);
  }

  const typedRow = ({ line, record }: Numbered): TypedRow => {
    const values = new Array<string | number>(width).fill('');
    const fail = (problem: string): Error => badFile(`${source.name}, ${rowWord} ${line}`, problem);
    eachField(record, (name, value) => {
      if (value === null || value === undefined) return;
      const [start, length] = [starts.get(name), lengths.get(name)];
      if (start === undefined)
        throw fail(
          `the field ${describe(name)} is new here. Give it in the first ${rowWord} too, or remove it.`,
        );
      if (!length) values[start] = typedValue(value);
      else if (isList(value) && value.length === length)
        for (let k = 0; k < length; k++) values[start + k] = typedValue(value[k]);
      else
        throw fail(
          `${name ? describe(name) : 'the array'} has ${length} values in other rows, and is ${describe(value)} here. Make them alike.`,
        );
    });
    return { line, values };
  };
  const eachRow: Grid['eachRow'] = async (wanted, visit) => {
    const visitTyped = typedVisitor(width, wanted, visit);
    for await (const some of records()) for (const record of some) visitTyped(typedRow(record));
  };
  const body = first.map((record) => textRow(typedRow(record)));
  const heading = { names: isRecord(first[0].record) ? names : undefined, width, body };
  return { source, heading, rowWord, usualDecimal: '.', eachRow };
}
