import { type ReadJob, wantsRecords } from '../read-job.js';
import { badFile, option } from '../file-errors.js';
import { eitherDecimal, isMissing, isNumber } from '../text/numbers.js';
import { isSentence } from '../text/prose.js';
import { isVectorCell } from '../text/lists.js';
import { isClassRow } from './class-header.js';
import { isNamedAsLabel, isTellingName, textName } from './names.js';
import { isAxisLike } from './numeric-names.js';
import { pairIds } from '../../predict/names/pair-names.js';
import { isComment, type Row } from '../table/records.js';
import { filledCells, type Sample } from '../table/sample.js';
import type { Heading } from './table-shape.js';

export function raggedRow(file: string, { line, cells }: Row, width: number): Error {
  const remedy =
    cells.length < width
      ? 'Complete the row, and check that the file is not cut off.'
      : 'Put quotes round a cell that holds the delimiter.';
  return badFile(
    `${file}, line ${line}, column ${Math.min(cells.length, width) + 1}`,
    `the row has ${cells.length} cells, and the table has ${width} columns. ${remedy}`,
  );
}

function usedWidth({ cells }: Row): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

function rises(values: number[]): boolean {
  return values.every((value, k) => k === 0 || value > values[k - 1]);
}

function isEvenlySpaced(values: number[]): boolean {
  const step = values[1] - values[0];
  return (
    step !== 0 &&
    values.every((value, k) => k === 0 || Math.abs((value - values[k - 1]) / step - 1) < 0.01)
  );
}

/** Whether a cell of the first row comes again below it. A wholly empty column says nothing. */
function recursBelow([first, ...rest]: Row[], place: number): boolean {
  const below = rest.map(({ cells }) => cells[place]);
  return below.includes(first.cells[place]) && below.some(Boolean);
}

/** In a table of texts no row has numbers, so a header must show itself in other ways. */
function headsTexts([first, ...rest]: Row[], { options, training }: ReadJob): boolean {
  const { label, id, text, groups, weights } = options;
  const { layout } = training ?? {};
  const known = [label, id, text, groups, weights, layout?.textName, layout?.labelName];
  const { cells } = first;
  if (cells.some((_, j) => recursBelow([first, ...rest], j))) return false;
  if (cells.some((cell) => isTellingName(cell) || textName.test(cell) || known.includes(cell)))
    return true;
  return (
    cells.length > 1 && !cells.some(isSentence) && rest.some((row) => row.cells.some(isSentence))
  );
}

/** Whether most of a row's cells are the names of a model's fields, or most of those are among its cells. */
function namesFields({ cells }: Row, { training }: ReadJob): boolean {
  const known = training?.fields && training.featureNames;
  if (!known) return false;
  return pairIds(cells, known).partners.size > Math.min(cells.length, known.length) / 2;
}

/** Undefined where the first row could be either. */
function isHeader([first, ...rest]: Row[], job: ReadJob): boolean | undefined {
  const { options, training } = job;
  const { cells } = first;
  const given = [
    options.label,
    options.id,
    options.groups,
    options.weights,
    options.text,
    ...(options.ignore ?? []),
  ];
  const recurs = (j: number): boolean => recursBelow([first, ...rest], j);
  const isName = (cell: string, j: number): boolean =>
    !isNumber(cell) && (isTellingName(cell) || given.includes(cell)) && !recurs(j);
  const isNumeric = (j: number): boolean =>
    rest.filter((row) => isNumber(row.cells[j] ?? '')).length > rest.length / 2;
  const holdsTexts = (): boolean =>
    training
      ? training.texts === true
      : options.text !== undefined || rest.some((row) => row.cells.some(isSentence));
  if (cells.some(isVectorCell)) return false;
  if (namesFields(first, job)) return true;
  const hasOnlyWords = !cells.some((cell, j) => isNumber(cell) || isNumeric(j));
  // Categories recur, and the name of their column hardly does.
  if (hasOnlyWords && wantsRecords(job))
    return (
      cells.some(isName) ||
      (!training?.layout.numberedFields &&
        [...cells.keys()].filter(recurs).length < cells.length / 2)
    );
  if (hasOnlyWords && holdsTexts()) return headsTexts([first, ...rest], job);
  if (!cells.some(isNumber)) return !cells.every(isMissing);
  const known = new Set(training?.featureNames);
  if (known.size > 2 && new Set(cells.filter((cell) => known.has(cell))).size === known.size)
    return true;
  if (training?.featureNames && isAxisLike(cells, rest.at(0)?.cells ?? [], training.featureNames))
    return true;
  if (rest.length === 0) return false;
  if (cells.some(isName)) return true;
  const { numericHeader, idPlace = 0 } = training?.layout ?? {};
  if (numericHeader && options.transpose && !known.has(cells[idPlace])) return true;
  if (
    cells[0] === '' &&
    rest.every((row) => row.cells[0] !== '' && !isNumber(row.cells[0])) &&
    (isClassRow(cells) ||
      rest.slice(0, 3).some((row) => isNamedAsLabel(row.cells[0]) && isClassRow(row.cells)))
  )
    return true;

  const next = rest.slice(0, 3);
  const numeric = [...cells.keys()].filter((j) =>
    next.every((row) => isNumber(row.cells[j] ?? '')),
  );
  const worded = numeric.filter((j) => !isNumber(cells[j]) && !isMissing(cells[j]));
  if (worded.length > numeric.length / 2 || worded.length > 2) return true;
  const numbered = numeric.filter((j) => isNumber(cells[j]));
  const valuesIn = (row: Row): number[] => numbered.map((j) => eitherDecimal(row.cells[j]));
  const rising = numbered.length >= 2 && rises(valuesIn(first)) && !rises(valuesIn(next[0]));
  // pandas names columns 0, 1, 2… unless it is told otherwise.
  const counts = numbered.length >= 3 && valuesIn(first).every((value, k) => value === k);
  const corner = cells[0] === '' && next.every((row) => row.cells[0] !== '');
  if ((counts || rising) && (corner || worded.length > 0)) return true;
  if (counts && next.some((row) => !valuesIn(row).every(Number.isInteger))) return true;
  if (corner && options.transpose) return true;
  // Wavelengths: an even or a long run of numbers, beside a word that is none of the classes below.
  const axis = valuesIn(first);
  const isLong = axis.length >= 10;
  const isOrdered = (values: number[]): boolean => rises(values) || rises(values.toReversed());
  const isAxis =
    isLong &&
    (isEvenlySpaced(axis)
      ? !isEvenlySpaced(valuesIn(next[0]))
      : isOrdered(axis) && !isOrdered(valuesIn(next[0])));
  const headsClasses = (cell: string, j: number): boolean =>
    !isNumber(cell) &&
    !recurs(j) &&
    new Set(rest.map((row) => row.cells[j])).size <= rest.length / 2;
  if (isAxis && (cells.some(headsClasses) || (isEvenlySpaced(axis) && !cells.every(isNumber))))
    return true;
  // A short axis must be even, which measurements hardly are.
  const isEven =
    axis.length >= 4 && isEvenlySpaced(axis) && next.every((row) => !isEvenlySpaced(valuesIn(row)));
  if (isEven && cells.some(headsClasses)) return true;
  // For a model of spectra, these may be another instrument's wavelengths.
  if ((isAxis || isEven) && training?.featureNames?.every(isNumber)) return undefined;
  // The numbers of samples, above measurements.
  const mayNumberSamples =
    options.transpose === true &&
    !training &&
    new Set(axis).size === axis.length &&
    axis.length >= 6 &&
    axis.every(Number.isInteger) &&
    next.every((row) => !valuesIn(row).every(Number.isInteger));
  return worded.length > 0 || mayNumberSamples || (rising && numbered.length >= (counts ? 4 : 10))
    ? undefined
    : false;
}

/** NumPy writes its header as a comment. */
export function commentedHeader({ above, width, delimiter }: Sample): Row | undefined {
  const row = above.at(-1);
  if (!row || !isComment(row)) return undefined;
  const cells = [row.cells[0].replace(/^[#!%]\s*/, ''), ...row.cells.slice(1)];
  if (delimiter === ' ' && cells[0] === '') cells.shift();
  return cells.length === width && width > 1 ? { ...row, cells } : undefined;
}

/** R leaves the column of row names out of the header. */
function lacksCorner(header: Row, body: Row[], width: number): boolean {
  if (header.cells.length !== width - 1 || body.length === 0) return false;
  if (body.every((row) => usedWidth(row) < width)) return false;
  const names = body.map(({ cells }) => cells[0]);
  const isName = (cell: string): boolean => !isNumber(cell) || /^\d+$/.test(cell);
  return names.every(isName) && new Set(names).size === names.length;
}

// The ids of samples stand above the features, though perhaps below a few other facts.
const mostRowsToIds = 12;

/** The one row that holds a sample sheet's ids. Counts may hit numeric ids by chance, but in many rows. */
function rowOfSheetIds({ rows }: Sample, { sheet, options }: ReadJob): number | undefined {
  if (!sheet || options.transpose === false) return undefined;
  const first = rows.slice(0, mostRowsToIds);
  const shares = first.map(({ cells }) => {
    const ids = new Set([...(sheet.labelledPlaces(cells) ?? [])].map((j) => cells[j]));
    return ids.size < 3 ? 0 : ids.size / cells.length;
  });
  const best = shares.indexOf(Math.max(...shares));
  const rivals = shares.filter((share) => share > shares[best] / (best === 0 ? 1.25 : 2));
  const isUnrivalled = rivals.length === 1 && best < rows.length - 1;
  if (!isUnrivalled || shares[best] < (options.transpose && best === 0 ? 0 : 0.5)) return undefined;
  const down = first.map(({ cells }) => cells[0]);
  return options.transpose || (sheet.labelledPlaces(down)?.size ?? 0) <= down.length / 2
    ? best
    : undefined;
}

export function findHeading(file: string, found: Sample, job: ReadJob): Heading {
  const idRow = job.options.header === false ? undefined : rowOfSheetIds(found, job);
  const rows = found.rows.slice(idRow);
  const above = [...found.above, ...found.rows.slice(0, idRow ?? 0)];
  const sample = { ...found, rows, above };
  const [first, ...rest] = rows;
  const { header: given } = job.options;
  const shifted = { ...first, cells: ['', ...first.cells] };
  const top = lacksCorner(first, rest, sample.width) ? shifted : first;
  const headed = given ?? (idRow !== undefined || isHeader([top, ...rest], job));
  if (headed === undefined) {
    throw badFile(
      `${file}, line ${first.line}`,
      `this row could be data or the names of the columns. Pass ${option('header', true)} or ${option('header', false)}.`,
    );
  }
  const commented = given === false ? undefined : commentedHeader(sample);
  const inComment =
    commented && (!headed || (given && idRow === undefined && isHeader(rows, job) === false));
  const header = inComment ? commented : headed ? top : undefined;
  const body = header === top ? rest : rows;
  if (body.length === 0)
    throw badFile(file, 'there are no rows of data. Check that the file is a whole table.');

  const titles = above.filter((row) => row.line !== header?.line);
  if (titles.length > 0) {
    const lines = [...new Set([titles[0].line, titles[titles.length - 1].line])];
    job.notes.push(`Skipped a title or comments: line ${lines.join(' to ')}.`);
  }
  if (idRow !== undefined && first.cells.some(isNumber))
    job.notes.push(`Line ${first.line} is the header, since it has the labels' ids.`);
  if (!header && given === undefined) job.notes.push('There is no header row.');
  if (header === commented && header) job.notes.push(`Line ${header.line} names the columns.`);

  const used = Math.min(sample.width, Math.max(...body.map(usedWidth)));
  const width = header ? usedWidth(header) : used;
  if (header && header.cells.length < used) {
    const fits = body.some((row) => usedWidth(row) === width);
    const odd = body.find((row) => usedWidth(row) > width);
    throw fits && odd ? raggedRow(file, odd, width) : raggedRow(file, header, used);
  }
  if (header && filledCells(header).length === 0) return { width: used, body };
  return {
    line: header?.line,
    names: header?.cells.slice(0, Math.max(width, used)),
    width: Math.max(width, used),
    body,
  };
}
