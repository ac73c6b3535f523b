// The first stage of records that are not all numbers. Each field has its own block of columns.
import { energyOf } from '../../backend/row-lengths.js';
import * as is from '../../core/checks.js';
import type { SparseMatrix } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import type { RowWeights } from '../../core/weights.js';
import { fieldKinds } from '../../data/field-kinds.js';
import { placesOf, type Schema, stringFields } from '../../data/records/schema.js';
import { isRecordTable, type RecordTable, tableReader } from '../../data/records/table.js';
import { type Block, featuresOfAll, namedInOrder, sideBySide } from '../fields/block.js';
import { type Categories, categoriesBlock, learnCategories } from '../fields/categories.js';
import { calendarBlock, lacksNumbers, learnScales, marksBlock } from '../fields/numbers.js';
import { calendarWidth, type NumberScales, numbersBlock } from '../fields/numbers.js';
import type { LearntStage, StageKind, StoredStage } from '../stage.js';
import { learnTerms, restoreTerms, termNames, termReader, type Terms } from '../text/terms.js';

interface Blocks extends Schema, NumberScales {
  categories: Categories[];
  texts: Terms[];
}

interface Fields extends Blocks {
  /** Multiplies each block. */
  factors: Float64Array;
}

// The numbers, the marks and the calendar come before the blocks of single fields.
const sharedBlocks = 3;
// A calendar has many columns, and says little in most data.
const calendarEnergy = 0.25;

const textsAt = ({ strings }: RecordTable, place: number): string[] =>
  strings[place].map((cell) => (typeof cell === 'string' ? cell : ''));

function textBlock(name: string, place: number, terms: Terms): Block {
  const [read, width] = [termReader(terms), terms.frequencies.length];
  return {
    width,
    features: () =>
      namedInOrder(
        termNames(terms).map((term) => `${name}=${term}`),
        width,
      ),
    encode: (table) => read(textsAt(table, place)),
  };
}

function blocksOf(learnt: Blocks): Block[] {
  return [
    numbersBlock(learnt, learnt),
    marksBlock(learnt),
    calendarBlock(learnt),
    ...stringFields(learnt, 'category').map(({ field, place }, k) =>
      categoriesBlock(learnt.names[field], place, learnt.categories[k]),
    ),
    ...stringFields(learnt, 'text').map(({ field, place }, k) =>
      textBlock(learnt.names[field], place, learnt.texts[k]),
    ),
  ];
}

function joinBlocks(
  learnt: Fields,
): (table: RecordTable, parts: SparseMatrix[]) => Steps<SparseMatrix> {
  const lacks = lacksNumbers(learnt);
  return ({ numbers, strings }, parts) =>
    sideBySide(parts, learnt.factors, {
      blank: (i) => strings.every((cells) => cells[i] === null) && lacks(numbers, i),
      // That no mark applies, or that a list is empty, is something to go on.
      telling: (i) => learnt.marks.length > 0 || strings.some((cells) => Array.isArray(cells[i])),
    });
}

/**
 * The numbers, the marks, the categories and the texts each get a mean squared length of 1, so that
 * none drowns another. The fields of a kind share that equally. One that is seldom filled gains nothing by it.
 */
function* factorsFor(
  parts: SparseMatrix[],
  { categories, texts }: Blocks,
  weights?: RowWeights,
): Steps<Float64Array> {
  const shares = [
    1,
    1,
    calendarEnergy,
    ...[categories, texts].flatMap((all) => all.map(() => 1 / all.length)),
  ];
  const factors = new Float64Array(parts.length);
  for (const [b, part] of parts.entries())
    factors[b] = Math.sqrt(shares[b] / Math.max(1, yield* energyOf(part, weights)));
  return factors;
}

export function* learnFields(
  table: RecordTable,
  weights?: RowWeights,
): Steps<{ learnt: Fields; x: SparseMatrix }> {
  const { names, kinds, marks } = table.schema;
  const schema = { names, kinds, marks };
  const blocks: Blocks = {
    ...schema,
    ...(yield* learnScales(schema, table.numbers, weights)),
    categories: [],
    texts: [],
  };
  for (const { place } of stringFields(schema, 'category'))
    blocks.categories.push(yield* learnCategories(table.strings[place], weights));
  const [parts, textParts]: SparseMatrix[][] = [[], []];
  for (const { place } of stringFields(schema, 'text')) {
    const { terms, x } = yield* learnTerms(textsAt(table, place), weights);
    blocks.texts.push(terms);
    textParts.push(x);
  }
  for (const block of blocksOf(blocks).slice(0, sharedBlocks + blocks.categories.length))
    parts.push(yield* block.encode(table));
  parts.push(...textParts);
  const learnt = { ...blocks, factors: yield* factorsFor(parts, blocks, weights) };
  return { learnt, x: yield* joinBlocks(learnt)(table, parts) };
}

/** Distinct places among the fields of numbers. */
export function storedMarks(stored: StoredStage, kinds: Schema['kinds']): number[] {
  const marks = stored.field('marks', is.listOf(is.integerBetween(0)));
  const areSound = marks.every((f, k) => kinds[f] === 'number' && (k === 0 || f > marks[k - 1]));
  stored.require(
    areSound,
    'the keys that it takes for 0 where they are absent are not among its numbers',
  );
  return marks;
}

function restoreFields(stored: StoredStage): Fields {
  const kinds = stored.field('kinds', is.listOf(is.oneOf(...fieldKinds)));
  const names = stored.field('names', is.listOf(is.text));
  const schema = { names, kinds, marks: storedMarks(stored, kinds) };
  const scaled = placesOf(schema, 'number', 'date').length - schema.marks.length;
  const categories = stored.field(
    'categories',
    is.listOf(is.fieldsOf({ values: is.listOf(is.text), isList: is.trueOrFalse })),
  );
  const fits =
    names.length === kinds.length && categories.length === placesOf(schema, 'category').length;
  stored.require(fits, 'its fields do not match their kinds');
  const texts = placesOf(schema, 'text').map((_, k) => restoreTerms(stored.part(`texts${k}`)));
  return {
    ...schema,
    centres: stored.vector('centres', scaled),
    spreads: stored.positive('spreads', scaled),
    weights: stored.vector('weights', scaled),
    gappy: stored.field('gappy', is.listOf(is.integerBetween(0, scaled - 1))),
    categories,
    texts,
    factors: stored.vector('factors', sharedBlocks + categories.length + texts.length),
  };
}

export const fieldsStage: StageKind<Fields> = {
  name: 'fields',
  reads: {
    form: 'objects',
    features: (learnt) => featuresOfAll(blocksOf(learnt)),
    schema: (learnt) => learnt,
    reader(learnt) {
      const [read, blocks, join] = [tableReader(learnt), blocksOf(learnt), joinBlocks(learnt)];
      return function* (X) {
        // The held-out rows of a fold have been read already.
        const table = isRecordTable(X) ? X : yield* read(X);
        const parts: SparseMatrix[] = [];
        for (const block of blocks) parts.push(yield* block.encode(table));
        return yield* join(table, parts);
      };
    },
  },
  restore(stored, cols) {
    const learnt = restoreFields(stored);
    const width = blocksOf(learnt).reduce((sum, block) => sum + block.width, 0);
    stored.require(width === cols, 'its fields have the wrong width');
    return learnt;
  },
};

/** From a first column to the one after the last. */
export interface ColumnSpan {
  from: number;
  to: number;
}

/** The columns of each date's calendar, each list and each text, which have no entry where that field is absent. */
export function spansThatMayBeEmpty([{ name, learnt }]: readonly LearntStage[]): ColumnSpan[] {
  if (name !== fieldsStage.name) return [];
  const fields = learnt as Fields;
  const [numbers, marks, calendar, ...singles] = blocksOf(fields).map(({ width }) => width);
  const spans: ColumnSpan[] = [];
  let from = numbers + marks;
  for (const end = from + calendar; from < end; from += calendarWidth)
    spans.push({ from, to: from + calendarWidth });
  for (const [k, width] of singles.entries()) {
    const isText = k >= fields.categories.length;
    if (isText || fields.categories[k].isList) spans.push({ from, to: from + width });
    from += width;
  }
  return spans;
}
