// Splits a text into words.
import type { Steps } from '../../core/steps.js';
import {
  isAscii,
  maySpellOtherwise,
  newestSpelling,
  respelt,
  type Spelling,
  spellings,
} from './spelling.js';
import { endOfStretch, isInAsciiWord, longestWord, segmentRun, splitText } from './splitting.js';
import type { Splitter, WordVisitor } from './splitting.js';

const anyWord = /[\p{L}\p{N}_][\p{L}\p{N}\p{M}_]*/gu;
const unspacedScript =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

const intoWords: Splitter = {
  ascii(text, visit) {
    for (let start = 0, end = 0; start < text.length; start = ++end) {
      while (end < text.length && isInAsciiWord[text.charCodeAt(end)]) end++;
      if (end > start && end - start <= longestWord) visit(text, start, end);
    }
  },

  *unicode(text, visit) {
    const mayBeUnspaced = unspacedScript.test(text);
    for (const run of text.match(anyWord) ?? []) {
      if (mayBeUnspaced && unspacedScript.test(run)) yield* segmentRun(run, visit);
      else if (run.length <= longestWord) visit(run, 0, run.length);
    }
  },
};

export function* eachWord(
  text: string,
  visit: WordVisitor,
  spelling: Spelling = newestSpelling,
): Steps {
  yield* splitText(text, intoWords, visit, spelling);
  yield;
}

/** Whether the first spelling gives all these texts the words that the newest does. */
export function* suitFirstSpelling(texts: readonly string[]): Steps<boolean> {
  for (const [i, text] of texts.entries()) {
    if (i % 256 === 255) yield;
    if (isAscii(text) || !maySpellOtherwise(text)) continue;
    for (let start = 0, end; start < text.length; start = end) {
      end = endOfStretch(text, start);
      const stretch = text.slice(start, end);
      if (respelt(stretch, spellings[0]) !== respelt(stretch, newestSpelling)) return false;
      yield;
    }
  }
  return true;
}
