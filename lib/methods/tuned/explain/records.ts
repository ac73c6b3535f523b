// From the parts of a record's columns to those of its numbers, dates, categories and words.
import { denseRow } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { placesOf, type Schema, stringFields } from '../../../data/records/schema.js';
import type { RecordTable } from '../../../data/records/table.js';
import type { Categories } from '../../../features/fields/categories.js';
import type { NamedFeatures } from '../../../features/stage.js';
import type { Terms } from '../../../features/text/terms.js';
import type { ColumnParts, ExplainedPart } from './parts.js';
import { wordSplit } from './texts.js';

/** What the stage `fields` has learnt. Its columns end with those of the categories, and then those of the texts. */
export interface LearntFields extends Schema {
  categories: Categories[];
  texts: Terms[];
}

/** `encoded` has the record's values in the columns before the texts, and `parts` starts with all of those. */
export type RecordSplit = (
  row: number,
  encoded: Float64Array,
  parts: ColumnParts,
) => Steps<ExplainedPart[]>;

export function columnsBeforeTexts({ texts }: LearntFields, cols: number): number {
  return texts.reduce((left, { frequencies }) => left - frequencies.length, cols);
}

/** That a record is in one category says that it is in no other, so that one gets the amounts of all. */
function gatherCategories(
  { categories }: LearntFields,
  encoded: Float64Array,
  amounts: Float64Array,
): void {
  let end = encoded.length;
  for (const { values, isList } of categories.toReversed()) {
    const start = end - values.length;
    const [own, held] = [amounts, encoded].map((all) => all.subarray(start, end));
    end = start;
    if (isList) continue;
    // An unknown category has no column, and its amounts are left to the rest.
    const [total, active] = [
      own.reduce((sum, each) => sum + each, 0),
      held.findIndex((x) => x > 0),
    ];
    own.fill(0);
    if (active >= 0) own[active] = total;
  }
}

export function recordSplit(
  fields: LearntFields,
  { names, owners }: Required<NamedFeatures>,
  table: RecordTable,
): RecordSplit {
  const numeric = placesOf(fields, 'number', 'date').map((f) => fields.names[f]);
  const indexOf = new Map(names.map((name, index) => [name, index]));
  const texts = stringFields(fields, 'text').map((text, k) => ({
    ...text,
    split: wordSplit(fields.texts[k]),
    width: fields.texts[k].frequencies.length,
  }));

  return function* (row, encoded, { columns, amounts }) {
    gatherCategories(fields, encoded, amounts);
    const found = new Map<number, ExplainedPart>();
    yield* eachIndex(encoded.length, 128, (j) => {
      const index = owners[j];
      const part = found.get(index) ?? { index, name: names[index], value: 0, contribution: 0 };
      part.value = Number(encoded[j] > 0);
      part.contribution += amounts[j];
      found.set(index, part);
    });
    denseRow(table.numbers, row).forEach((value, k) => {
      const [number, gap] = [numeric[k], `${numeric[k]}=(missing)`].map((name) =>
        found.get(indexOf.get(name) ?? -1),
      );
      if (number) number.value = value;
      if (!number || !gap) return;
      const [speaking, silent] = Number.isNaN(value) ? [gap, number] : [number, gap];
      speaking.contribution += silent.contribution;
      silent.contribution = 0;
    });

    const parts = [...found.values()];
    let left = encoded.length;
    for (const { field, place, split, width } of texts) {
      const isOwn = (k: number): boolean => columns[k] >= left && columns[k] < left + width;
      const own = {
        columns: columns.filter((_, k) => isOwn(k)).map((column) => column - left),
        amounts: amounts.filter((_, k) => isOwn(k)),
      };
      const cell = table.strings[place][row];
      for (const word of yield* split(typeof cell === 'string' ? cell : '', own)) {
        const index = word.index < 0 ? -1 : owners[left + word.index];
        parts.push({ ...word, index, name: `${fields.names[field]}=${word.name ?? ''}` });
      }
      left += width;
    }
    return parts;
  };
}
