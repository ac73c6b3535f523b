// Texts as counts of words.
import { requireMemory } from '../../backend/memory.js';
import { allocate, type SparseMatrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { newestSpelling, type Spelling } from './spelling.js';
import { WordTable } from './word-table.js';
import { eachWord, type WordVisitor } from './words.js';

const mostWords = 2 ** 18;
// While learning, later new words are passed over.
const mostWordsSeen = 2 ** 22;

export function* vocabularyOf(words: readonly string[]): Steps<WordTable> {
  const vocabulary = new WordTable();
  yield* eachIndex(words.length, 64, (j) => vocabulary.add(words[j]));
  return vocabulary;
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

/** Words that the vocabulary lacks are left out, unless it `learns` them. */
export function* countWords(
  texts: readonly string[],
  vocabulary: WordTable,
  { learns = false, spelling = newestSpelling }: { learns?: boolean; spelling?: Spelling } = {},
): Steps<SparseMatrix> {
  const indptr = allocate(Int32Array, texts.length + 1);
  let [indices, data] = [new Int32Array(256), new Float32Array(256)];
  let [stored, rowStart] = [0, 0];
  // For each word, where its latest entry ends.
  let entryEnds = new Int32Array(vocabulary.words.length + 256);
  const visit: WordVisitor = (text, start, end) => {
    let column = vocabulary.find(text, start, end);
    if (column < 0) {
      if (!learns || vocabulary.words.length === mostWordsSeen) return;
      // A long word would be a slice, and keep its whole text alive in the model.
      column = vocabulary.add(` ${text.slice(start, end)}`.slice(1));
      if (column === entryEnds.length) entryEnds = longer(entryEnds, Int32Array);
    }
    if (entryEnds[column] <= rowStart) {
      if (stored === data.length)
        [indices, data] = [longer(indices, Int32Array), longer(data, Float32Array)];
      indices[stored] = column;
      entryEnds[column] = ++stored;
    }
    data[entryEnds[column] - 1]++;
  };
  for (let i = 0; i < texts.length; i++) {
    yield* eachWord(texts[i], visit, spelling);
    indptr[i + 1] = rowStart = stored;
  }
  return {
    rows: texts.length,
    cols: vocabulary.words.length,
    indptr,
    indices: indices.subarray(0, stored),
    data: data.subarray(0, stored),
  };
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
  texts: readonly string[],
): Steps<{ words: string[]; counts: SparseMatrix }> {
  const seen = new WordTable();
  const counts = yield* countWords(texts, seen, { learns: true });
  const { words } = seen;
  if (words.length <= mostWords) return { words, counts };
  const kept = yield* commonest(words, counts);
  return { words: kept, counts: yield* countWords(texts, yield* vocabularyOf(kept)) };
}
