// Texts as rows of weighted terms. The columns are the tokens, then the pairs, then the pieces.
import { eachSparseRow } from '../../backend/kernels/sparse-rows.js';
import * as is from '../../core/checks.js';
import type { SparseMatrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { SparseWriter } from '../../data/sparse-writer.js';
import type { StoredStage } from '../stage.js';
import { PairTable } from './pair-table.js';
import { newestSpelling, type Spelling, spellings } from './spelling.js';
import { countTerms, type TermCounts, termKinds } from './term-counts.js';
import { pairName } from './tokens.js';
import { commonestOf, textsWithEach, vocabularyOf } from './vocabulary.js';
import type { WordTable } from './word-table.js';

/** What the training texts taught. */
export interface Terms {
  spelling: Spelling;
  tokens: string[];
  /** Two numbers of tokens for each. */
  pairs: Int32Array;
  pieces: string[];
  textCount: number;
  /** For each column, how many of the texts had its term. */
  frequencies: Int32Array;
}

const mostTerms = 2 ** 19;
// New texts are counted in turns of about so many distinct terms, which bounds the tables.
const termsInTurn = 2 ** 20;

/** `columns` has the model's column for each of the counts', or −1 for a term that it lacks. */
function* weigh(
  counts: TermCounts['counts'],
  columns: Int32Array,
  { textCount, frequencies }: Terms,
  out: SparseWriter,
): Steps {
  const { indices, data } = counts;
  const rarities = new Float64Array(columns.length);
  const rarest = 1 + Math.log(1 + textCount);
  yield* eachIndex(columns.length, 16, (j) => {
    rarities[j] = columns[j] < 0 ? rarest : rarest - Math.log(1 + frequencies[columns[j]]);
  });
  const valueAt = (at: number): number =>
    data[at] === 1 ? rarities[indices[at]] : rarities[indices[at]] * (1 + Math.log(data[at]));
  const isPiece = (at: number): number => Number((indices[at] & 3) === termKinds.piece);
  // For the block of tokens and pairs, and for that of pieces.
  const lengths = new Float64Array(2);
  yield* eachSparseRow(counts, 8, (_, from, to) => {
    lengths[0] = lengths[1] = 0;
    // A term that the model lacks counts in the length, so that a strange text gets small scores.
    for (let at = from; at < to; at++) lengths[isPiece(at)] += valueAt(at) ** 2;
    for (let block = 0; block < 2; block++) lengths[block] = Math.sqrt(2 * lengths[block]);
    for (let at = from; at < to; at++) {
      const column = columns[indices[at]];
      if (column >= 0) out.add(column, valueAt(at) / lengths[isPiece(at)]);
    }
    out.endRow();
  });
}

/** The terms that occur in the most texts, with the column that each of the counts' gets. */
function* keepCommonest(seen: TermCounts): Steps<{ terms: Terms; columns: Int32Array }> {
  const { counts } = seen;
  const texts = yield* textsWithEach(counts);
  const isKept = yield* commonestOf(texts, counts.rows, mostTerms);
  const columns = new Int32Array(counts.cols).fill(-1);
  const frequencies: number[] = [];
  // Ties go to tokens first, so that a pair is never kept without them.
  const keep = (kind: number, count: number, add: (k: number) => unknown): Steps =>
    eachIndex(count, 16, (k) => {
      if (!isKept(4 * k + kind)) return;
      columns[4 * k + kind] = frequencies.push(texts[4 * k + kind]) - 1;
      add(k);
    });
  const [tokens, pairs, pieces]: [string[], number[], string[]] = [[], [], []];
  yield* keep(termKinds.token, seen.tokens.length, (k) => tokens.push(seen.tokens[k]));
  yield* keep(termKinds.pair, seen.pairs.length / 2, (k) =>
    pairs.push(columns[4 * seen.pairs[2 * k]], columns[4 * seen.pairs[2 * k + 1]]),
  );
  yield* keep(termKinds.piece, seen.pieces.length, (k) => pieces.push(seen.pieces[k]));
  const terms = {
    spelling: newestSpelling,
    tokens,
    pairs: new Int32Array(pairs),
    pieces,
    textCount: counts.rows,
    frequencies: new Int32Array(frequencies),
  };
  return { terms, columns };
}

export function* learnTerms(texts: readonly string[]): Steps<{ terms: Terms; x: SparseMatrix }> {
  const seen = yield* countTerms(texts, newestSpelling);
  const { terms, columns } = yield* keepCommonest(seen);
  const out = new SparseWriter(texts.length, Float32Array, seen.counts.data.length);
  yield* weigh(seen.counts, columns, terms, out);
  return { terms, x: out.finish(terms.frequencies.length) };
}

interface Lookup {
  tokens: WordTable;
  pairs: PairTable;
  pieces: WordTable;
}

function* lookupFor({ tokens, pairs, pieces }: Terms): Steps<Lookup> {
  const table = new PairTable();
  yield* eachIndex(pairs.length / 2, 32, (k) => table.add(pairs[2 * k], pairs[2 * k + 1]));
  return { tokens: yield* vocabularyOf(tokens), pairs: table, pieces: yield* vocabularyOf(pieces) };
}

function* columnsIn(known: Lookup, seen: TermCounts): Steps<Int32Array> {
  const columns = new Int32Array(seen.counts.cols).fill(-1);
  const place = (kind: number, count: number, left: number, find: (k: number) => number): Steps =>
    eachIndex(count, 32, (k) => {
      const found = find(k);
      if (found >= 0) columns[4 * k + kind] = left + found;
    });
  const { tokens, pairs, pieces } = seen;
  const firstPair = known.tokens.words.length;
  yield* place(termKinds.token, tokens.length, 0, (k) => known.tokens.find(tokens[k]));
  yield* place(termKinds.pair, pairs.length / 2, firstPair, (k) =>
    known.pairs.find(columns[4 * pairs[2 * k]], columns[4 * pairs[2 * k + 1]]),
  );
  yield* place(termKinds.piece, pieces.length, firstPair + known.pairs.size, (k) =>
    known.pieces.find(pieces[k]),
  );
  return columns;
}

/** Turns new texts into rows. */
export function termReader(terms: Terms): (texts: readonly string[]) => Steps<SparseMatrix> {
  let known: Lookup | undefined;
  return function* (texts) {
    known ??= yield* lookupFor(terms);
    const out = new SparseWriter(texts.length, Float32Array);
    for (let first = 0; first < texts.length;) {
      const seen = yield* countTerms(texts, terms.spelling, { first, enough: termsInTurn });
      yield* weigh(seen.counts, yield* columnsIn(known, seen), terms, out);
      first += seen.counts.rows;
    }
    return out.finish(terms.frequencies.length);
  };
}

/** The tokens and the pairs, which are the first columns. Pieces would mean nothing to a reader. */
export function termNames({ tokens, pairs }: Terms): string[] {
  const names = tokens.slice();
  for (let at = 0; at < pairs.length; at += 2)
    names.push(pairName(tokens[pairs[at]], tokens[pairs[at + 1]]));
  return names;
}

export function restoreTerms(stored: StoredStage): Terms {
  const [tokens, pieces] = ['tokens', 'pieces'].map((name) => {
    const list = stored.field(name, is.listOf(is.text));
    stored.require(new Set(list).size === list.length, `its ${name} are repeated`);
    return list;
  });
  const pairs = stored.indices('pairs', tokens.length);
  const textCount = stored.field('textCount', is.positiveInteger);
  const cols = tokens.length + pairs.length / 2 + pieces.length;
  const frequencies = stored.indices('frequencies', textCount + 1, cols);
  const spelling = stored.known('spelling', spellings);
  return { spelling, tokens, pairs, pieces, textCount, frequencies };
}
