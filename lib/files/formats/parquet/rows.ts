// The body of a Parquet table. Each row group is read column by column, and then handed on row by row.
import { badFile, option } from '../../file-errors.js';
import type { ReadJob } from '../../read-job.js';
import type { Source } from '../../source.js';
import {
  type BodyRow,
  featureColumns,
  typedValue,
  type Wanted,
  wantedTest,
} from '../../table/grid.js';
import type { FieldValue } from '../../table/record-fields.js';
import type { Vector } from '../../text/lists.js';
import type { Block, Place } from './fields.js';
import { cellOf, type Spreading } from './heading.js';
import { asDamage, type Part, rowsIn, type Stored } from './parts.js';

/** A field that does not go straight into the matrix. */
interface Loose {
  field: number;
  valueAt(row: number): unknown;
}

/** One pass over the rows. */
export class RowPass {
  readonly #table: Stored;
  readonly #spreading: Spreading;
  readonly #wanted: Wanted;
  readonly #job: ReadJob;
  readonly #featureAt: Int32Array;
  readonly #isWanted: (start: number, end: number) => boolean;
  readonly #isNeededAsText: (start: number, end: number) => boolean;

  constructor(table: Stored, spreading: Spreading, wanted: Wanted, job: ReadJob) {
    const width = spreading.starts[spreading.starts.length - 1];
    this.#table = table;
    this.#spreading = spreading;
    this.#wanted = wanted;
    this.#job = job;
    this.#featureAt = featureColumns(width, wanted.features);
    this.#isWanted = wantedTest(width, wanted);
    this.#isNeededAsText = wantedTest(width, { features: [], others: wanted.others });
  }

  /** `source` is told how far the pass has come. */
  async run(source: Source, visit: (row: BodyRow) => void): Promise<void> {
    const { parts } = this.#table;
    const { backend } = this.#job;
    const cols = this.#wanted.features.length;
    const total = parts.reduce((sum, part) => sum + rowsIn(part), 0);
    let done = 0;
    await backend.breathe();
    for (const part of parts) {
      let rowsAbove = 0;
      for (const group of part.footer.groups) {
        const place = { file: part.file, group, rowsAbove };
        const showProgress = (share: number): void => {
          backend.progress.advance((done + share * group.rows) / total);
        };
        source.share = (done + group.rows) / total;
        const block = { data: this.#wanted.roomFor(group.rows), cols };
        const loose = await this.#readGroup(part, place, block, showProgress);
        const { records } = this.#spreading;
        const widthOf = ({ field }: Loose): number => records.get(field)?.roughWidth ?? 1;
        const work = loose.reduce((sum, each) => sum + 32 * widthOf(each), 32 + 4 * cols);
        await backend.forEach(group.rows, work, (i) => {
          source.share = (done + i + 1) / total;
          visit(this.#rowAt(i, done + i + 1, block, loose));
        });
        showProgress(1);
        done += group.rows;
        rowsAbove += group.rows;
      }
      part.file.release();
    }
  }

  /** Puts the numbers in the block, and returns the other fields that are wanted. */
  async #readGroup(
    part: Part,
    place: Place,
    block: Block,
    showProgress: (share: number) => void,
  ): Promise<Loose[]> {
    const { fields, reader } = this.#table;
    const { starts, records } = this.#spreading;
    const loose: Loose[] = [];
    const isWanted = (field: number): boolean => this.#isWanted(starts[field], starts[field + 1]);
    await this.#job.backend.forEach(fields.names.length, 16, (field) => {
      const stored = fields.in(part, field);
      if (typeof stored === 'object' || !isWanted(field)) return;
      if (stored === undefined)
        throw fields.lackedBy(part, field, `leave it out with ${option('ignore')}`);
      loose.push({ field, valueAt: () => stored });
    });
    try {
      for (const [done, field] of fields.orderIn(part).entries()) {
        const [start, end] = [starts[field], starts[field + 1]];
        const stored = fields.in(part, field);
        if (typeof stored !== 'object' || !isWanted(field)) continue;
        const record = records.get(field);
        const isNumeric = record
          ? stored.holds === 'numbers' && record.spreadsOnly(stored.name)
          : stored.holds === 'number';
        if (isNumeric && !this.#isNeededAsText(start, end))
          await reader.numbers(stored, place, block, this.#featureAt.subarray(start, end));
        else {
          const values = await reader.values(stored, place, place.group.rows);
          loose.push({ field, valueAt: (row) => values[row] });
        }
        showProgress(done / fields.names.length);
      }
    } catch (error) {
      throw asDamage(error, part.file.name, this.#job);
    }
    return loose;
  }

  #rowAt(i: number, line: number, { data, cols }: Block, loose: Loose[]): BodyRow {
    const { features, numbers } = this.#wanted;
    const { starts, records } = this.#spreading;
    const featureAt = this.#featureAt;
    const cells: string[] = [];
    let vectors: Map<number, Vector> | undefined;
    numbers.set(data.subarray(i * cols, (i + 1) * cols));
    const put = (place: number, value: FieldValue): void => {
      const feature = featureAt[place];
      if (typeof value === 'object') (vectors ??= new Map()).set(place, value);
      else if (feature < 0 || typeof value === 'string') cells[place] = cellOf(value);
      else numbers[feature] = value;
    };
    for (const place of this.#wanted.others) cells[place] = '';
    for (const each of loose) {
      const [start, end] = [starts[each.field], starts[each.field + 1]];
      for (let place = start; place < end; place++)
        if (featureAt[place] >= 0) numbers[featureAt[place]] = NaN;
      const [record, value] = [records.get(each.field), each.valueAt(i)];
      if (!record) put(start, typedValue(value));
      const fault = record?.spread(
        value,
        this.#table.fields.names[each.field],
        (place, part) => {
          put(start + place, part);
        },
        (from, to) => this.#isWanted(start + from, start + to),
      );
      if (fault !== undefined) throw badFile(`${this.#table.name}, row ${line}`, fault);
    }
    let isParsed = true;
    for (let k = 0; k < cols; k++) {
      if (Number.isFinite(numbers[k])) continue;
      isParsed = false;
      cells[features[k]] ||= cellOf(numbers[k]);
    }
    const whole = (): string[] =>
      Array.from(featureAt, (k, place) => cells.at(place) ?? (k < 0 ? '' : cellOf(numbers[k])));
    return {
      line,
      cells,
      isParsed,
      vectorAt: (place) => vectors?.get(place),
      whole: () => ({ line, cells: whole() }),
    };
  }
}
