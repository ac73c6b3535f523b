// A table that describes the samples: their ids, their labels, and perhaps more.
import { describe } from '../../core/errors.js';
import { counted, listNames } from '../../core/printable.js';
import type { Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import type { Contents, ReadJob, SheetOfIds } from '../read-job.js';
import type { Row } from '../table/records.js';
import { isNumber } from '../text/numbers.js';
import { findColumn, matchColumns, type Named, placeOf, placesOf } from './choose-columns.js';
import { isRowCounter, traitsOf } from './columns.js';
import { otherLabels } from './guess-roles.js';
import { findLabels, type LabelCandidate } from './label-rules.js';
import { groupIds, labelsIn, listed, withLabels } from './label-values.js';
import {
  idName,
  isNamedAsLabel,
  isTellingName,
  likelyIdName,
  mayNameMeasurement,
  subjectName,
} from './names.js';
import { apartFrom, type Pairing, pairIds } from '../../predict/names/pair-names.js';
import type { Columns } from './table-shape.js';
import { weightsIn } from './weight-values.js';

/** A column of the sheet, paired with ids of the data. */
interface Key extends Pairing {
  place: number;
  /** Row numbers match by accident more easily than names do, so they count for less. */
  weight: number;
}

// The data's columns that are tried as the key.
const mostKeyColumns = 20;

function isNamedAsId(name: string): boolean {
  return [idName, likelyIdName, subjectName].some((pattern) => pattern.test(name));
}

export function requireLabelForEachRow(
  count: number,
  rows: number,
  path: string,
  advice = '',
): void {
  if (count === rows) return;
  throw badFile(
    path,
    `it has ${count} labels, and the data has ${rows} rows. Give one label a row; or, if the data has a feature a row, pass ${option('transpose', true)}.${advice}`,
  );
}

export class SampleSheet implements SheetOfIds {
  readonly #job: ReadJob;
  /** With the first row for names, whether or not it is a header. */
  readonly #columns: Required<Named>;
  readonly #isHeaded: boolean;
  readonly #headerLine: number;
  /** Without the header, if there is surely one. */
  readonly #rows: Row[];
  readonly #label: number | undefined;
  readonly #groups: number | undefined;
  readonly #weights: number | undefined;
  readonly #keyPlaces: number[];

  /** `isHeaded` says that the first of the `rows` is known to name the columns. */
  constructor(file: string, rows: Row[], job: ReadJob, isHeaded = false) {
    const { label, groups, weights } = job.options;
    const [first, rest] = [rows[0], rows.slice(1)];
    const names = first.cells;
    this.#job = job;
    this.#headerLine = first.line;
    this.#columns = { file, names, width: names.length };
    this.#label = label ? findColumn(label, 'label', this.#columns, job.notes) : undefined;
    [this.#groups, this.#weights] = [groups, weights].map((wanted) =>
      wanted === undefined || names.length === 1
        ? undefined
        : matchColumns(wanted, this.#columns, []).at(0),
    );
    const recurs = (j: number): boolean => rest.some(({ cells }) => cells[j] === names[j]);
    const isGiven = (name: string): boolean =>
      [label, groups, weights].includes(name) && !/^-?\d+$/.test(name);
    const isName = (name: string): boolean => isTellingName(name) || isGiven(name);
    this.#isHeaded =
      isHeaded ||
      names[0] === '' ||
      (names.some(isName) && !recurs(this.#label ?? names.length - 1));
    this.#rows = this.#isHeaded ? rest : rows;
    const open = [...names.keys()].filter(
      (j) => j !== this.#label && j !== this.#weights && names.length > 1,
    );
    const usual = open.find((j) => !(this.#isHeaded && isNamedAsLabel(names[j])));
    const isDistinct = (j: number): boolean => new Set(this.#cellsOf(j)).size === this.#rows.length;
    this.#keyPlaces = open.filter((j) => j === usual || isDistinct(j)).slice(0, mostKeyColumns);
  }

  get hasGroups(): boolean {
    return this.#groups !== undefined;
  }

  get weightsName(): string | undefined {
    return this.#columns.names[this.#weights ?? -1];
  }

  labelledPlaces(names: readonly string[]): Set<number> | undefined {
    const key = this.#keyFor(names);
    return key && new Set([...names.keys()].filter((j) => key.partners.has(names[j])));
  }

  isInHeader(columns: Columns): boolean | undefined {
    const numeric = columns.names?.filter((_, j) => columns.kinds[j] === 'number') ?? [];
    const found = [...(this.#keyFor(numeric)?.partners.keys() ?? [])];
    // Features and samples may both be numbered, so numbers must cover most of the header.
    const isAcross =
      found.length > numeric.length / 2 || found.filter((name) => !/^\d+$/.test(name)).length > 1;
    const down = this.findKeyColumn(columns, new Set(columns.kinds.keys()));
    if (down === undefined) return isAcross ? true : undefined;
    const cells = columns.cellsOf(down);
    const share = (this.#keyFor(cells)?.partners.size ?? 0) / new Set(cells).size;
    return isAcross && (share <= 0.5 || (isRowCounter(cells) && !isRowCounter(found)));
  }

  findKeyColumn(columns: Columns, free: Set<number>, groups?: number): number | undefined {
    const { names, kinds } = columns;
    const keyNames = this.#keyPlaces.map((j) => this.#columns.names[j]);
    const isNamedAsKey = (j: number): boolean =>
      names !== undefined &&
      (isNamedAsId(names[j]) ||
        (this.#isHeaded && placesOf(names[j], keyNames).length > 0) ||
        keyNames.includes(names[j]));
    const places = [...free, ...(groups === undefined ? [] : [groups])];
    const isLikely = (j: number): boolean =>
      j === places[0] || kinds[j] === 'text' || isNamedAsKey(j);
    // Unnamed numeric ids may also stand after a counter or a date, or last.
    const candidates = places.filter((j, k) => isLikely(j) || k < 3 || j === columns.width - 1);
    // The index that pandas or R adds always matches, even between files in different orders.
    const bothHaveNames =
      this.#sampleNamesPlace(this.#label) !== undefined &&
      candidates.some((j) => kinds[j] === 'text' && isNamedAsKey(j) && columns.traits(j).distinct);
    let best: { place: number; weight: number } | undefined;
    for (const place of candidates.slice(0, mostKeyColumns)) {
      const cells = columns.cellsOf(place);
      if (bothHaveNames && names?.[place] === '' && isRowCounter(cells)) continue;
      const key = this.#keyFor(cells);
      // A measurement can hit some numeric ids by chance, but not each row another one.
      const isId =
        kinds[place] === 'text' ||
        isNamedAsKey(place) ||
        (key?.partners.size === cells.length && cells.length > 3);
      if (key && !isLikely(place) && isRowCounter(this.#cellsOf(key.place))) continue;
      if (key && isId && key.weight > (best?.weight ?? 0)) best = { place, weight: key.weight };
    }
    return best?.place;
  }

  /** Gives the data its labels, if they are wanted, its groups and its weights. */
  *join(contents: Contents, file: string, wantsLabels = true): Steps<Contents> {
    const { ids } = contents;
    const key = ids && this.#keyFor(ids);
    const label = wantsLabels ? yield* this.#labelPlace(key?.place) : undefined;
    const rows =
      ids && key ? yield* this.#rowsById(ids, key) : this.#rowsInOrder(contents, file, label);
    const cellsAt = (place: number): Steps<(string | undefined)[]> =>
      listed(rows.length, (i) => rows[i]?.cells[place]);
    const groups = this.#groups === undefined ? contents.groups : yield* cellsAt(this.#groups);
    if (!groups && this.#isHeaded) this.#pointToGroups(file, rows, key?.place);
    const where = `${this.#columns.file}, column ${describe(this.weightsName)}`;
    const weights =
      this.#weights === undefined
        ? contents.weights
        : yield* weightsIn(yield* cellsAt(this.#weights), where, this.#job);
    const grouped = {
      ...contents,
      weights,
      groups: groups && (yield* groupIds(groups, this.#job)),
    };
    if (label === undefined) return grouped;
    const { labels, naIsClass } = yield* labelsIn(yield* cellsAt(label), this.#job);
    const layout = {
      ...contents.layout,
      naIsClass,
      sheetLabelName: this.#isHeaded ? this.#columns.names[label] : undefined,
    };
    return yield* withLabels({ ...grouped, layout }, labels, this.#columns.file, this.#job);
  }

  /** A sheet may be hidden in a file's header, so a user cannot always see what it offers. */
  #pointToGroups(file: string, rows: (Row | undefined)[], key: number | undefined): void {
    const { names } = this.#columns;
    const { options, notes, training, sheet } = this.#job;
    if (options.groups !== undefined)
      throw badFile(
        file,
        `it has no column for ${option('groups')} with that name. The sample sheet has ${listNames(names, 20)}.`,
      );
    const repeats = (j: number): boolean => {
      const cells = rows.flatMap((row) => (row?.cells[j] ? row.cells[j] : []));
      return new Set(cells).size < cells.length;
    };
    const subjects = names.filter((name, j) => j !== key && subjectName.test(name) && repeats(j));
    // Another sheet, from a file of labels, may have the groups.
    if (subjects.length > 0 && !training && !sheet)
      notes.push(
        `The sample sheet's column ${describe(subjects[0])} repeats. If such rows come from one subject, name it as ${option('groups')}, or accuracies will flatter.`,
      );
  }

  #cellsOf(place: number): string[] {
    return this.#rows.map(({ cells }) => cells[place]);
  }

  /** A column that names the samples, and does not merely count them. */
  #sampleNamesPlace(label: number | undefined): number | undefined {
    return this.#keyPlaces.find((j) => {
      const cells = this.#cellsOf(j);
      if (j === label || isRowCounter(cells)) return false;
      return isNamedAsId(this.#columns.names[j]) || !cells.some(isNumber);
    });
  }

  /** The column that shares the most with `ids`, if any shares one. */
  #keyFor(ids: readonly string[]): Key | undefined {
    let best: Key | undefined;
    for (const place of this.#keyPlaces) {
      const cells = this.#cellsOf(place);
      const pairing = pairIds(
        ids,
        cells.filter((cell) => cell !== ''),
      );
      const weight = pairing.partners.size * (isRowCounter(ids) || isRowCounter(cells) ? 0.5 : 1);
      if (weight > (best?.weight ?? 0)) best = { ...pairing, place, weight };
    }
    return best;
  }

  *#labelPlace(key: number | undefined): Steps<number> {
    if (this.#label !== undefined) return this.#label;
    const { file, names, width } = this.#columns;
    const { notes, training } = this.#job;
    const trained = placeOf(training?.layout.sheetLabelName, names);
    if (trained !== undefined) return trained;
    const open = [...names.keys()].filter(
      (j) => width === 1 || ![key, this.#groups, this.#weights].includes(j),
    );
    const varying = open.filter((j) => new Set(this.#cellsOf(j)).size > 1);
    const holdsClasses = (j: number): boolean => {
      const { grouped, isScanty } = traitsOf(
        this.#cellsOf(j).filter((cell) => cell !== ''),
        true,
      );
      return grouped && !isScanty && !subjectName.test(names[j]);
    };
    const measured = this.#job.options.measurement
      ? varying.filter((j) => mayNameMeasurement(names[j]) && this.#cellsOf(j).some(isNumber))
      : [];
    const candidateAt = (j: number): LabelCandidate => ({
      name: names[j],
      holdsClasses: () => holdsClasses(j),
      standsOut: () => measured.length === 1 && measured[0] === j,
    });
    const { found, isSure } = yield* findLabels(varying.length > 0 ? varying : open, candidateAt, {
      search: 'sheet',
      measurement: this.#job.options.measurement,
    });
    // Beside its ids, a file of two columns has nothing but the labels.
    if (width <= 2) return isSure ? found[0] : (open.at(-1) ?? width - 1);
    const listOf = (places: number[]): (string | number)[] =>
      places.map((j) => (this.#isHeaded ? names[j] : j + 1));
    if (!isSure) {
      const problem = `it has ${width} columns, and the labels could be in ${listNames(listOf(found.length > 0 ? found : open))}.`;
      throw badFile(file, `${problem} Name one with ${option('label')}.`);
    }
    notes.push(`The labels are in column ${listNames(listOf(found))} of ${file}.`);
    const rivals = varying.filter((j) => j !== found[0] && holdsClasses(j));
    if (rivals.length > 0) notes.push(otherLabels(listOf(rivals)));
    return found[0];
  }

  *#rowsById(ids: string[], key: Key): Steps<(Row | undefined)[]> {
    const { file } = this.#columns;
    const { notes } = this.#job;
    const byId = new Map<string, Row>();
    yield* listed(this.#rows.length, (i) => {
      const row = this.#rows[i];
      const id = row.cells[key.place];
      if (byId.has(id))
        throw badFile(`${file}, line ${row.line}`, `the id ${describe(id)} comes twice. Keep one.`);
      if (id !== '') byId.set(id, row);
    });
    const claimed = new Set(key.partners.values());
    // An unclaimed first row may be a header.
    const spare = [...byId.keys()].filter(
      (id) => !claimed.has(id) && (this.#isHeaded || byId.get(id) !== this.#rows[0]),
    );
    const unknown = ids.filter((id) => !key.partners.has(id));
    if (unknown.length > 0 && spare.length > 0 && isRowCounter(ids)) {
      throw badFile(
        file,
        `there is no label for ${listNames(unknown)}, and no data for ${listNames(spare)}. Check that both files number their rows alike.`,
      );
    }
    notes.push(`The labels in ${file} were joined by id${apartFrom(key)}`);
    if (spare.length > 0)
      notes.push(
        `Passed over ${counted(spare.length, 'row')} of ${file} with no data: ${listNames(spare)}.`,
      );
    return yield* listed(ids.length, (i) => byId.get(key.partners.get(ids[i]) ?? ''));
  }

  #rowsInOrder({ X, ids }: Contents, dataFile: string, label = 0): Row[] {
    const { file, width } = this.#columns;
    const { notes } = this.#job;
    const keyPlace = this.#sampleNamesPlace(label) ?? this.#keyPlaces.find((j) => j !== label);
    if (
      ids &&
      keyPlace !== undefined &&
      !isRowCounter(ids) &&
      !isRowCounter(this.#cellsOf(keyPlace))
    ) {
      throw badFile(
        file,
        `there is no label for ${listNames(ids, 3)} of ${dataFile}: the ids here are ${listNames(this.#cellsOf(keyPlace), 3)}. Spell the ids alike in both files, or give one label a line, in the data's order.`,
      );
    }
    const [first, rest] = [this.#rows.at(0), this.#rows.slice(1)];
    const hasHeader =
      !this.#isHeaded &&
      rest.length === X.rows &&
      !rest.some(({ cells }) => cells[label] === first?.cells[label]);
    const rows = hasHeader ? rest : this.#rows;
    if (hasHeader || (this.#isHeaded && this.#rows[0]?.line > this.#headerLine))
      notes.push(`The first row of ${file} is a header.`);
    const mayLackTargets = this.#job.options.measurement && rows.length < X.rows;
    const advice = mayLackTargets
      ? ' A blank line is passed over, so write NA for a missing target.'
      : '';
    requireLabelForEachRow(rows.length, X.rows, file, advice);
    const unused =
      this.#sampleNamesPlace(label) === undefined
        ? ''
        : ' The ids there were not used: check that both files have the samples in one order.';
    if (width > 1)
      notes.push(
        `The data shares no ids with ${file}, so its labels were taken in their order.${unused}`,
      );
    return rows;
  }
}
