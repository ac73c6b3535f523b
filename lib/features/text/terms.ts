// Texts as rows of weighted terms. The columns are the tokens, then the pairs, then the pieces.
import { eachSparseRow } from '../../backend/kernels/sparse-rows.js';
import * as is from '../../core/checks.js';
import { allocate, type SparseMatrix } from '../../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../../core/steps.js';
import type { RowWeights } from '../../core/weights.js';
import { SparseWriter } from '../../data/sparse-writer.js';
import type { StoredStage } from '../stage.js';
import { PairTable } from './pair-table.js';
import { newestSpelling, type Spelling, spellings } from './spelling.js';
import { countTerms, type TermCounts, termKinds } from './term-counts.js';
import { pairName } from './tokens.js';
import { commonestOf, textsWithEach, vocabularyOf } from './vocabulary.js';
import type { WordTable } from './word-table.js';

/** What the training texts taught. */
export interface Terms extends Omit<TermCounts, 'counts'> {
  spelling: Spelling;
  textCount: number;
  /** For each column, how many of the texts had its term. */
  frequencies: Int32Array;
}

const mostTerms = 2 ** 19;
const mostTexts = 2 ** 30;
// New texts are counted in turns of about so many distinct terms, which bounds the tables.
const termsInTurn = 2 ** 20;

/** For each column of some counts. */
interface Translation {
  /** The model's column, or −1 for a term that it lacks. */
  columns: Int32Array;
  /** 1 + ln((1 + texts)/(1 + texts that have the term)) */
  rarities: Float64Array;
}

function translationFor({ counts }: TermCounts, textCount: number): Translation {
  return {
    columns: allocate(Int32Array, counts.cols).fill(-1),
    rarities: allocate(Float64Array, counts.cols).fill(1 + Math.log(1 + textCount)),
  };
}

/** Weighs the entries `from` up to `to` of one text, and moves those that are known to `kept` on. Returns their end. */
function weighText(
  { indices, data }: TermCounts['counts'],
  { columns, rarities }: Translation,
  from: number,
  to: number,
  kept: number,
): number {
  let ofWords = 0;
  let ofPieces = 0;
  // A term that the model lacks counts in the length, so that a strange text gets small scores.
  for (let at = from; at < to; at++) {
    const rarity = rarities[indices[at]];
    data[at] = data[at] === 1 ? rarity : rarity * (1 + Math.log(data[at]));
    if ((indices[at] & 3) === termKinds.piece) ofPieces += data[at] * data[at];
    else ofWords += data[at] * data[at];
  }
  const forWords = 1 / Math.sqrt(2 * ofWords);
  const forPieces = 1 / Math.sqrt(2 * ofPieces);
  for (let at = from; at < to; at++) {
    const term = indices[at];
    if (columns[term] < 0) continue;
    data[kept] = data[at] * ((term & 3) === termKinds.piece ? forPieces : forWords);
    indices[kept++] = columns[term];
  }
  return kept;
}

/** It overwrites the counts. */
function* weigh(
  counts: TermCounts['counts'],
  translation: Translation,
  cols: number,
): Steps<SparseMatrix> {
  const indptr = allocate(Int32Array, counts.rows + 1);
  yield* eachSparseRow(counts, 8, (i, from, to) => {
    indptr[i + 1] = weighText(counts, translation, from, to, indptr[i]);
  });
  const { rows, indices, data } = counts;
  return {
    rows,
    cols,
    indptr,
    indices: indices.subarray(0, indptr[rows]),
    data: data.subarray(0, indptr[rows]),
  };
}

/** How many texts there are, and how many have each term, by their weights. A model holds them as whole numbers. */
function* weightedFrequencies(
  counts: TermCounts['counts'],
  { each, total }: RowWeights,
): Steps<{ textCount: number; textsWith: Int32Array }> {
  const [sums, factor] = [new Float64Array(counts.cols), Math.min(1, mostTexts / total)];
  yield* eachSparseRow(counts, 2, (i, from, to) => {
    for (let at = from; at < to; at++) sums[counts.indices[at]] += each[i];
  });
  const textsWith = new Int32Array(sums.length);
  yield* eachIndex(sums.length, 4, (j) => (textsWith[j] = Math.round(factor * sums[j])));
  return { textCount: Math.round(factor * total), textsWith };
}

/** Keeps the terms that occur in the most texts. */
export function* learnTerms(
  texts: readonly string[],
  weights?: RowWeights,
): Steps<{ terms: Terms; x: SparseMatrix }> {
  const seen = yield* countTerms(texts, newestSpelling);
  const plain = { textCount: texts.length, textsWith: yield* textsWithEach(seen.counts) };
  const isKept = yield* commonestOf(plain.textsWith, texts.length, mostTerms);
  const { textCount, textsWith } = weights
    ? yield* weightedFrequencies(seen.counts, weights)
    : plain;
  const translation = translationFor(seen, textCount);
  const { columns, rarities } = translation;
  const frequencies = new Int32Array(
    seen.tokens.length + (seen.pairs.length + seen.pieces.length) / 2,
  );
  let cols = 0;
  /** Gives the numbers of those that are kept. */
  function* keep(kind: number, count: number): Steps<Int32Array> {
    const [kept, left] = [new Int32Array(count), cols];
    yield* inChunks(count, 16, (begin, end) => {
      for (let k = begin, term = 4 * begin + kind; k < end; k++, term += 4) {
        if (!isKept(term)) continue;
        rarities[term] -= logOfOneMore(textsWith[term]);
        frequencies[cols] = textsWith[term];
        kept[cols - left] = k;
        columns[term] = cols++;
      }
    });
    return kept.subarray(0, cols - left);
  }
  // Ties go to tokens first, so that a pair is never kept without them.
  const tokens = Array.from(
    yield* keep(termKinds.token, seen.tokens.length),
    (k) => seen.tokens[k],
  );
  const pairs = pairsAt(seen.pairs, yield* keep(termKinds.pair, seen.pairs.length / 2));
  for (let at = 0; at < pairs.length; at++) pairs[at] = columns[4 * pairs[at]];
  const pieces = pairsAt(seen.pieces, yield* keep(termKinds.piece, seen.pieces.length / 2));
  return {
    terms: {
      spelling: newestSpelling,
      tokens,
      pairs,
      pieces,
      textCount,
      frequencies: frequencies.slice(0, cols),
    },
    x: yield* weigh(seen.counts, translation, cols),
  };
}

/** Most terms are in one text. */
function logOfOneMore(texts: number): number {
  return texts === 1 ? Math.LN2 : Math.log(1 + texts);
}

function pairsAt(members: Int32Array, places: Int32Array): Int32Array {
  const out = new Int32Array(2 * places.length);
  for (let at = 0; at < out.length; at++) out[at] = members[2 * places[at >> 1] + (at & 1)];
  return out;
}

interface Lookup {
  tokens: WordTable;
  pairs: PairTable;
  pieces: PairTable;
}

function* tableOf(members: Int32Array): Steps<PairTable> {
  const table = new PairTable(members.length / 2 + 1);
  yield* inChunks(members.length / 2, 32, (begin, end) => {
    for (let k = begin; k < end; k++) table.number(members[2 * k], members[2 * k + 1]);
  });
  return table;
}

function* translate(
  seen: TermCounts,
  known: Lookup,
  { textCount, frequencies }: Terms,
): Steps<Translation> {
  const translation = translationFor(seen, textCount);
  const { columns, rarities } = translation;
  const place = (kind: number, count: number, left: number, find: (k: number) => number): Steps =>
    eachIndex(count, 32, (k) => {
      const found = find(k);
      if (found < 0) return;
      columns[4 * k + kind] = left + found;
      rarities[4 * k + kind] -= logOfOneMore(frequencies[left + found]);
    });
  const { tokens, pairs, pieces } = seen;
  const firstPair = known.tokens.words.length;
  yield* place(termKinds.token, tokens.length, 0, (k) => known.tokens.find(tokens[k]));
  yield* place(termKinds.pair, pairs.length / 2, firstPair, (k) =>
    known.pairs.find(columns[4 * pairs[2 * k]], columns[4 * pairs[2 * k + 1]]),
  );
  yield* place(termKinds.piece, pieces.length / 2, firstPair + known.pairs.size, (k) =>
    known.pieces.find(pieces[2 * k], pieces[2 * k + 1]),
  );
  return translation;
}

/** Turns new texts into rows. */
export function termReader(terms: Terms): (texts: readonly string[]) => Steps<SparseMatrix> {
  let known: Lookup | undefined;
  const cols = terms.frequencies.length;
  return function* (texts) {
    known ??= {
      tokens: yield* vocabularyOf(terms.tokens),
      pairs: yield* tableOf(terms.pairs),
      pieces: yield* tableOf(terms.pieces),
    };
    let all: SparseWriter | undefined;
    for (let first = 0; ;) {
      const seen = yield* countTerms(texts, terms.spelling, { first, enough: termsInTurn });
      const part = yield* weigh(seen.counts, yield* translate(seen, known, terms), cols);
      if (part.rows === texts.length) return part;
      const out = (all ??= new SparseWriter(texts.length, Float32Array));
      yield* eachSparseRow(part, 4, (_, from, to) => {
        for (let at = from; at < to; at++) out.add(part.indices[at], part.data[at]);
        out.endRow();
      });
      first += part.rows;
      if (first === texts.length) return out.finish(cols);
    }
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
  const tokens = stored.field('tokens', is.listOf(is.text));
  stored.require(new Set(tokens).size === tokens.length, 'its tokens are repeated');
  const pieces = stored.integers('pieces');
  const pairs = stored.indices('pairs', tokens.length);
  const textCount = stored.field('textCount', is.positiveInteger);
  const cols = tokens.length + pairs.length / 2 + pieces.length / 2;
  const frequencies = stored.indices('frequencies', textCount + 1, cols);
  const spelling = stored.known('spelling', spellings);
  return { spelling, tokens, pairs, pieces, textCount, frequencies };
}
