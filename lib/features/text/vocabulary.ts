// Texts as counts of words.
import type { SparseMatrix } from '../../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../../core/steps.js';
import { CountWriter } from '../../data/sparse-writer.js';
import { newestSpelling, type Spelling } from './spelling.js';
import type { WordVisitor } from './splitting.js';
import { WordTable } from './word-table.js';
import { eachWord } from './words.js';

const mostWords = 2 ** 18;
// While learning, later new words are passed over.
const mostWordsSeen = 2 ** 22;

export function* vocabularyOf(words: readonly string[]): Steps<WordTable> {
  const vocabulary = new WordTable();
  yield* eachIndex(words.length, 64, (j) => vocabulary.add(words[j]));
  return vocabulary;
}

/** Words that the vocabulary lacks are left out, unless it `learns` them. */
export function* countWords(
  texts: readonly string[],
  vocabulary: WordTable,
  { learns = false, spelling = newestSpelling }: { learns?: boolean; spelling?: Spelling } = {},
): Steps<SparseMatrix> {
  const out = new CountWriter(texts.length);
  const visit: WordVisitor = (text, start, end) => {
    const column = vocabulary.find(text, start, end);
    if (column >= 0) out.count(column);
    else if (learns && vocabulary.words.length < mostWordsSeen)
      out.count(vocabulary.addFrom(text, start, end));
  };
  for (const text of texts) {
    yield* eachWord(text, visit, spelling);
    out.endRow();
  }
  return out.finish(vocabulary.words.length);
}

/** For each column, how many rows have it. */
export function* textsWithEach({ cols, indices }: SparseMatrix): Steps<Int32Array> {
  const texts = new Int32Array(cols);
  yield* inChunks(indices.length, 2, (begin, end) => {
    for (let at = begin; at < end; at++) texts[indices[at]]++;
  });
  return texts;
}

/**
 * Tells whether a column is among the `most` that the most rows have. Ask once for each column:
 * of those that tie, the first to be asked for are kept.
 */
export function* commonestOf(
  rowsWithEach: Int32Array,
  rows: number,
  most: number,
): Steps<(column: number) => boolean> {
  if (rowsWithEach.length <= most) return () => true;
  const columnsByRows = new Int32Array(rows + 1);
  yield* eachIndex(rowsWithEach.length, 2, (j) => columnsByRows[rowsWithEach[j]]++);
  let [least, room] = [rows, most];
  for (; room > columnsByRows[least]; least--) room -= columnsByRows[least];
  return (j) => rowsWithEach[j] > least || (rowsWithEach[j] === least && room-- > 0);
}

export function* learnWords(
  texts: readonly string[],
): Steps<{ words: string[]; counts: SparseMatrix }> {
  const seen = new WordTable();
  const counts = yield* countWords(texts, seen, { learns: true });
  const { words } = seen;
  if (words.length <= mostWords) return { words, counts };
  const isKept = yield* commonestOf(yield* textsWithEach(counts), counts.rows, mostWords);
  const kept: string[] = [];
  yield* eachIndex(words.length, 4, (j) => isKept(j) && kept.push(words[j]));
  return { words: kept, counts: yield* countWords(texts, yield* vocabularyOf(kept)) };
}
