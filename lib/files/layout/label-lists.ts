// A column whose cells are lists of labels.
import { describe } from '../../core/errors.js';
import { type SparseMatrix, sparseZeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { areBands, areTupleNames, parseList } from '../text/lists.js';
import { parseDecimal } from '../text/numbers.js';
import { classOf, listed, withLabels, withoutUnlabelled } from './label-values.js';
import { noteLookalikes } from './lookalikes.js';
import { labelListName } from './names.js';

/** A row's labels, or undefined if its cell is missing. An empty list says that it has none. */
export type LabelList = string[] | undefined;

const separators = ['|', ';', ','];

/**
 * Labels that stand without brackets, as in `billing|urgent`, which is how predictions are written.
 * An empty cell is the only way to write that a row has none.
 */
function* separatedLists(
  cells: (string | undefined)[],
  name: string,
  { training, notes }: ReadJob,
): Steps<LabelList[] | undefined> {
  // One cell without its brackets is a slip, and not another form.
  if (cells.some((cell) => cell !== undefined && /^[[{]/.test(cell))) return undefined;
  const known = new Set(training?.layout.labelNames);
  const separator = separators.find((mark) =>
    cells.some((cell) => cell?.includes(mark) && !known.has(cell)),
  );
  if (!separator && !training && !labelListName.test(name)) return undefined;
  if (separator) notes.push(`The labels of a row are separated by "${separator}".`);
  if (cells.includes(undefined)) notes.push('A row whose labels are empty counts as having none.');
  return yield* listed(cells.length, (i) =>
    (cells[i]?.split(separator ?? separators[0]) ?? []).map((item) => item.trim()).filter(Boolean),
  );
}

function noteSeparators(cells: (string | undefined)[], { notes }: ReadJob): void {
  const joined = cells.find((cell) => separators.some((mark) => cell?.includes(mark)));
  if (joined !== undefined)
    notes.push(
      `${describe(joined)} is taken as one class. If it is several labels, pass multiLabel: true (--task multilabel).`,
    );
}

/** The lists in the cells of the column `name`, if that is what they all hold. */
export function* labelListsIn(
  cells: (string | undefined)[],
  name: string,
  job: ReadJob,
): Steps<LabelList[] | undefined> {
  const { options, training } = job;
  const { multiLabel } = options;
  // The model's classes may be these very cells.
  if (multiLabel === false || (training && !multiLabel && !training.layout.labelLists))
    return undefined;
  const lists: LabelList[] = [];
  for (const cell of cells) {
    const list = cell === undefined ? undefined : parseList(cell);
    if (cell !== undefined && !list) {
      if (multiLabel) return yield* separatedLists(cells, name, job);
      if (!training && labelListName.test(name)) noteSeparators(cells, job);
      return undefined;
    }
    if (lists.push(list) % 2 ** 10 === 0) yield;
  }
  const filled = cells.filter((cell) => cell !== undefined);
  // Classes too may have brackets, as [0, 10] and [Ruminococcus] do.
  const mayBeClasses = !multiLabel && !training && !labelListName.test(name);
  const isOneName = (cell: string): boolean => /^.\p{L}[^,]*$/u.test(cell);
  const areClasses =
    mayBeClasses && (filled.every(isOneName) || areBands(filled) || areTupleNames(filled));
  return filled.length === 0 || areClasses ? undefined : lists;
}

/** The length of the lists, if each is a 0 or a 1 for every label. */
function indicatorLength(lists: LabelList[]): number | undefined {
  const length = lists.find(Boolean)?.length ?? 0;
  const isFlag = (item: string): boolean => /^(?:[01](?:\.0*)?|true|false)$/i.test(item);
  const fits = (list: LabelList): boolean =>
    !list || (list.length === length && list.every(isFlag));
  return length > 1 && lists.every(fits) ? length : undefined;
}

/** 1.0 and 1 are one label. */
function plainly(item: string): string {
  return item.replace(/^(-?\d+)\.0*$/, '$1');
}

function* sortedNames(lists: string[][], where: string): Steps<string[]> {
  const seen = new Set<string>();
  yield* eachIndex(lists.length, 64, (i) => {
    for (const item of lists[i]) seen.add(item);
  });
  const names = [...seen];
  const fraction = names.find((name) => parseDecimal(name) % 1 > 0);
  if (fraction !== undefined && names.length > lists.length / 2) {
    const problem = `the lists hold measurements, such as ${describe(fraction)}, and not labels.`;
    throw badFile(where, `${problem} Name the column of classes with ${option('label')}.`);
  }
  const areNumbers = names.every((name) => !Number.isNaN(parseDecimal(name)));
  return areNumbers ? names.sort((a, b) => parseDecimal(a) - parseDecimal(b)) : names.sort();
}

/** `Y` for lists in which no label repeats. Its columns are the `declared` names, or else the labels in order. */
export function* labelMatrix(
  lists: string[][],
  where: string,
  declared?: string[],
): Steps<{ Y: SparseMatrix; labelNames: string[] }> {
  const names = declared ?? (yield* sortedNames(lists, where));
  const columnOf = new Map(names.map((name, k) => [name, k]));
  const stored = lists.reduce((sum, list) => sum + list.length, 0);
  const Y = sparseZeros(lists.length, names.length, stored);
  Y.data.fill(1);
  yield* eachIndex(lists.length, 64, (i) => {
    const columns = lists[i].map((item) => columnOf.get(item) ?? 0).sort((a, b) => a - b);
    Y.indices.set(columns, Y.indptr[i]);
    Y.indptr[i + 1] = Y.indptr[i] + columns.length;
  });
  return { Y, labelNames: names };
}

/**
 * Adds the sets of labels, or classes if each row has one label. `classNames` are the names that
 * the file declares for the labels' numbers.
 */
export function* withLabelLists(
  contents: Contents,
  written: LabelList[],
  where: string,
  job: ReadJob,
  classNames?: readonly string[],
): Steps<Contents> {
  const { options, training, notes } = job;
  const flags = training?.layout.labelLists === 'names' ? undefined : indicatorLength(written);
  if (flags) notes.push('Each list of labels has a 0 or a 1 for every label.');
  const marked = (list: string[]): string[] =>
    list.flatMap((item, k) => (/^[1t]/i.test(item) ? [String(k)] : []));
  const lists = yield* listed(written.length, (i) => {
    const list = written[i];
    if (!list) return undefined;
    return [
      ...new Set(
        (flags ? marked(list) : list).flatMap((k) => classOf(plainly(k), classNames) ?? []),
      ),
    ];
  });
  const layout = { ...contents.layout, labelLists: flags ? 'flags' : 'names' } as const;
  if (!options.multiLabel && lists.every((list) => !list || list.length === 1)) {
    const classes = lists.map((list) => list?.[0]);
    return yield* withLabels({ ...contents, layout }, classes, where, job);
  }
  const kept = yield* withoutUnlabelled(contents, lists, where, job);
  if (!kept) return contents;
  const sets = lists.filter((list) => list !== undefined);
  const known = new Set(classNames);
  const numbered = Array.from({ length: flags ?? 0 }, (_, k) => classNames?.[k] ?? String(k));
  const areKnown = known.size > 0 && sets.every((list) => list.every((name) => known.has(name)));
  const declared = flags ? numbered : areKnown ? [...known] : undefined;
  if (!options.multiLabel) notes.push('Each row has a list of labels.');
  const { Y, labelNames } = yield* labelMatrix(sets, where, declared);
  if (!training) yield* noteLookalikes(labelNames, { called: 'names', become: 'labels' }, notes);
  return { ...kept, Y, labelNames, layout: { ...layout, multiLabel: true } };
}
