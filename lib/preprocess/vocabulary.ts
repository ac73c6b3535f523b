// Texts as counts of words.
import { requireMemory } from '../backend/memory.js';
import { argumentError, FisherSketchError } from '../core/errors.js';
import { allocate, type SparseMatrix } from '../core/matrix.js';
import { grouped } from '../core/printable.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { eachWord } from './words.js';

const mostWords = 2 ** 18;
// While learning, later new words are passed over. A Map holds four times as many.
const mostWordsSeen = 2 ** 22;
const longestText = 10_000_000;

/** Each word's column. */
export type Vocabulary = Map<string, number>;

export function* vocabularyOf(words: readonly string[]): Steps<Vocabulary> {
  const vocabulary: Vocabulary = new Map();
  yield* eachIndex(words.length, 64, (j) => vocabulary.set(words[j], j));
  return vocabulary;
}

function checkText(text: unknown, row: number): string {
  if (typeof text !== 'string')
    throw argumentError(
      `X[${row}]`,
      'a string like X[0]',
      text,
      "Pass '' for a text that is missing.",
    );
  if (text.length <= longestText) return text;
  throw new FisherSketchError(
    'TOO_LARGE',
    `X[${row}] has ${grouped(text.length)} characters, and the limit for one text is ${grouped(longestText)}. Split it, or keep its beginning.`,
  );
}

function longer<List extends Int32Array | Float32Array>(
  list: List,
  Kind: new (length: number) => List,
): List {
  requireMemory(16 * list.length, 'Counting the words', 'Pass fewer texts');
  const room = allocate(Kind, 2 * list.length);
  room.set(list);
  return room;
}

/** `columnOf` gives undefined for a word that is not counted. The result has `cols` 0. */
function* count(
  texts: readonly unknown[],
  columnOf: (word: string) => number | undefined,
): Steps<SparseMatrix> {
  yield* eachIndex(texts.length, 4, (i) => checkText(texts[i], i));
  const indptr = allocate(Int32Array, texts.length + 1);
  let [indices, data] = [new Int32Array(256), new Float32Array(256)];
  let stored = 0;
  const placeInRow = new Map<number, number>();
  const visit = (word: string): void => {
    const column = columnOf(word);
    if (column === undefined) return;
    let place = placeInRow.get(column);
    if (place === undefined) {
      if (stored === data.length)
        [indices, data] = [longer(indices, Int32Array), longer(data, Float32Array)];
      placeInRow.set(column, (place = stored++));
      indices[place] = column;
    }
    data[place]++;
  };
  for (let i = 0; i < texts.length; i++) {
    yield* eachWord(texts[i] as string, visit);
    indptr[i + 1] = stored;
    placeInRow.clear();
  }
  return {
    rows: texts.length,
    cols: 0,
    indptr,
    indices: indices.subarray(0, stored),
    data: data.subarray(0, stored),
  };
}

/** Words that the vocabulary lacks are left out. */
export function* countWords(
  texts: readonly unknown[],
  vocabulary: Vocabulary,
): Steps<SparseMatrix> {
  return { ...(yield* count(texts, (word) => vocabulary.get(word))), cols: vocabulary.size };
}

/** The words that occur in the most texts. Of those that tie, the first to be seen. */
function* commonest(words: readonly string[], { rows, indices }: SparseMatrix): Steps<string[]> {
  const texts = new Int32Array(words.length);
  yield* eachIndex(indices.length, 2, (at) => texts[indices[at]]++);
  const wordsByTexts = new Int32Array(rows + 1);
  yield* eachIndex(words.length, 2, (j) => wordsByTexts[texts[j]]++);
  let [least, room] = [rows, mostWords];
  for (; room > wordsByTexts[least]; least--) room -= wordsByTexts[least];
  const kept: string[] = [];
  yield* eachIndex(words.length, 4, (j) => {
    if (texts[j] > least || (texts[j] === least && room-- > 0)) kept.push(words[j]);
  });
  return kept;
}

export function* learnWords(
  texts: readonly unknown[],
): Steps<{ words: string[]; counts: SparseMatrix }> {
  const seen: Vocabulary = new Map();
  const words: string[] = [];
  const counts = yield* count(texts, (word) => {
    const column = seen.get(word);
    if (column !== undefined || words.length === mostWordsSeen) return column;
    // A long word is a slice, which would keep its whole text alive in the model.
    const own = ` ${word}`.slice(1);
    seen.set(own, words.length);
    return words.push(own) - 1;
  });
  if (words.length <= mostWords) return { words, counts: { ...counts, cols: words.length } };
  const kept = yield* commonest(words, counts);
  return { words: kept, counts: yield* countWords(texts, yield* vocabularyOf(kept)) };
}
