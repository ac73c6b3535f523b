import { HeapBudget } from '../heap-budget.js';
import { keptCell, type Row } from './records.js';

/** Keeps the cells of the fields that are not numbers, and the line of each row for errors. */
export class FieldCollector {
  /** A list for each place. */
  readonly cells: string[][];
  readonly lines: number[] = [];
  readonly #places: readonly number[];
  readonly #budget: HeapBudget;

  constructor(file: string, places: readonly number[]) {
    this.cells = places.map(() => []);
    this.#places = places;
    this.#budget = new HeapBudget(file);
  }

  take(row: Row): void {
    if (this.#places.length === 0) return;
    this.lines.push(row.line);
    this.#places.forEach((place, k) => {
      const cell = keptCell(row, place);
      this.#budget.claimTexts(1, cell.length);
      this.cells[k].push(cell);
    });
  }
}
