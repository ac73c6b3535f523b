// Records with named fields, as a grid.
import { requireMemory } from '../../backend/memory.js';
import { isRecord } from '../../core/options.js';
import { finish } from '../../core/steps.js';
import { badFile } from '../file-errors.js';
import type { Source } from '../source.js';
import type { Vector } from '../text/lists.js';
import { type Grid, textRow, type TypedRow, typedVisitor, wantedTest } from './grid.js';
import { type Choices, type FieldValue, RecordFields } from './record-fields.js';
import { firstRowCount } from './sample.js';

export interface Numbered {
  line: number;
  record: unknown;
  /** In the file's order. An object loses that, since it puts keys such as "7157" first. */
  keys?: readonly string[];
}

/** Streams the records, a few at a time. It may be called again. */
export type Records = () => AsyncIterable<Numbered[]>;

export const bytesPerColumn = 200;

export async function recordGrid(
  source: Source,
  rowWord: Grid['rowWord'],
  records: Records,
  choices?: Choices,
): Promise<Grid> {
  const fields = new RecordFields(choices);
  const first: Numbered[] = [];
  const isEnough = (): boolean => first.length >= firstRowCount(fields.roughWidth);
  for await (const some of records()) {
    for (let k = 0; k < some.length && !isEnough(); k++) {
      const { record, keys } = some[k];
      if (keys && isRecord(record)) for (const key of keys) fields.add(record[key], key);
      else fields.add(record);
      first.push(some[k]);
    }
    if (isEnough()) break;
  }
  requireMemory(bytesPerColumn * fields.roughWidth, `Reading ${source.name}`, 'Use fewer columns');
  finish(fields.settle());
  const { names, vectors } = fields;
  const width = names.length;
  if (width === 0)
    throw badFile(source.name, 'there are no rows of data. Check that the file was saved whole.');

  const typedRow = (
    { line, record }: Numbered,
    isWanted: (start: number, end: number) => boolean,
  ): TypedRow => {
    const values = new Array<string | number>(width).fill('');
    const inCells = new Map<number, Vector>();
    const put = (place: number, value: FieldValue): void => {
      if (typeof value === 'object') inCells.set(place, value);
      else values[place] = value;
    };
    const fault = fields.spread(record, undefined, put, isWanted);
    if (fault !== undefined) throw badFile(`${source.name}, ${rowWord} ${line}`, fault);
    return { line, values, vectors: inCells };
  };
  const eachRow: Grid['eachRow'] = async (wanted, visit) => {
    const visitTyped = typedVisitor(width, wanted, visit);
    const isWanted = wantedTest(width, wanted);
    for await (const some of records())
      for (const record of some) visitTyped(typedRow(record, isWanted));
  };
  const body = first.map((record) => textRow(typedRow(record, () => false)));
  const heading = {
    names: isRecord(first[0].record) ? names : undefined,
    width,
    body,
    declared: { vectors },
  };
  return { source, heading, rowWord, usualDecimal: '.', eachRow };
}
