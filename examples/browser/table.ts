// A CSV file with a header and a sample a row. In Node.js, readDataset knows many more layouts.
import Papa from 'papaparse';

export interface Column {
  name: string;
  cells: string[];
}

const isGap = (cell: string): boolean => /^(|NA|NaN|\?)$/i.test(cell);

export const numberIn = (cell: string): number => (isGap(cell) ? NaN : Number(cell));

export function isNumeric({ cells }: Column): boolean {
  return cells.every((cell) => isGap(cell) || !Number.isNaN(Number(cell)));
}

/** Three words, or a phrase in a script without spaces. A name or a date is less. */
function isPhrase(cell: string): boolean {
  const words = cell.split(/\s+/).filter((word) => /\p{L}/u.test(word));
  return words.length >= 3 || /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Thai}]{4}/u.test(cell);
}

export function isText({ cells }: Column): boolean {
  const filled = cells.filter((cell) => !isGap(cell));
  return filled.filter(isPhrase).length > filled.length / 2;
}

export function readColumns(text: string): Column[] {
  const [names = [], ...rows] = Papa.parse<string[]>(text, { skipEmptyLines: 'greedy' }).data;
  const uneven = rows.findIndex((row) => row.length !== names.length);
  if (uneven >= 0)
    throw new Error(
      `Sample ${uneven + 1} has ${rows[uneven].length} cells, but the header has ${names.length}.`,
    );
  return names.map((name, j) => ({
    name: name.trim() || `column ${j + 1}`,
    cells: rows.map((row) => row[j].trim()),
  }));
}

/** The columns whose values repeat as labels do, likeliest first: words, and then from the right. */
export function labelCandidates(columns: Column[]): Column[] {
  const repeating = columns.filter(({ cells }) => {
    const { size } = new Set(cells);
    return size >= 2 && size <= cells.length / 2 && !cells.includes('');
  });
  return repeating.reverse().sort((a, b) => Number(isNumeric(a)) - Number(isNumeric(b)));
}

/** Row numbers would give away the labels of a sorted table. */
export function isRowCounter({ cells }: Column): boolean {
  return cells.every((cell, i) => Number(cell) === Number(cells[0]) + i);
}
