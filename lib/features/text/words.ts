// Splits a text into words.
import { FisherSketchError } from '../../core/errors.js';
import type { Steps } from '../../core/steps.js';
import {
  isAscii,
  maySpellOtherwise,
  newestSpelling,
  respelt,
  type Spelling,
  spellings,
} from './spelling.js';

// Longer runs are encoded data, not words.
const longestWord = 40;
const pieceLength = 2 ** 14;
// The segmenter's time grows with the square of a run's length.
const longestRun = 256;

const isInAsciiWord = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);
const anyWord = /[\p{L}\p{N}_][\p{L}\p{N}\p{M}_]*/gu;
const unspacedScript =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

/** The word is `text.slice(start, end)`. */
export type WordVisitor = (text: string, start: number, end: number) => void;

let segmenter: Intl.Segmenter | undefined;

/** About `length` after `start`: at a space if one is near, and never inside a surrogate pair. */
function endOfPiece(text: string, start: number, length: number): number {
  const end = start + length;
  if (end >= text.length) return text.length;
  const space = text.slice(end, end + longestRun).search(/\s/);
  if (space >= 0) return end + space;
  return /[\udc00-\udfff]/.test(text[end]) ? end + 1 : end;
}

function* segmentRun(run: string, visit: WordVisitor): Steps {
  if (typeof Intl === 'undefined' || typeof Intl.Segmenter !== 'function')
    throw new FisherSketchError(
      'NATIVE_UNAVAILABLE',
      'A text is in a script without spaces, such as Chinese or Thai, and this JavaScript engine has no Intl.Segmenter to split it. Use a newer browser, or load a polyfill first.',
    );
  // A fixed locale keeps the words the same wherever a model is used.
  segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
  for (let start = 0, end; start < run.length; start = end) {
    end = endOfPiece(run, start, longestRun);
    for (const { segment } of segmenter.segment(run.slice(start, end)))
      if (segment.length <= longestWord) visit(segment, 0, segment.length);
    yield;
  }
}

function splitAscii(text: string, visit: WordVisitor): void {
  for (let start = 0, end = 0; start < text.length; start = ++end) {
    while (end < text.length && isInAsciiWord[text.charCodeAt(end)]) end++;
    if (end > start && end - start <= longestWord) visit(text, start, end);
  }
}

function* splitUnicode(text: string, visit: WordVisitor): Steps {
  const mayBeUnspaced = unspacedScript.test(text);
  for (const run of text.match(anyWord) ?? []) {
    if (mayBeUnspaced && unspacedScript.test(run)) yield* segmentRun(run, visit);
    else if (run.length <= longestWord) visit(run, 0, run.length);
  }
}

export function* eachWord(
  text: string,
  visit: WordVisitor,
  spelling: Spelling = newestSpelling,
): Steps {
  for (let start = 0, end; start < text.length; start = end) {
    end = endOfPiece(text, start, pieceLength);
    const piece = text.slice(start, end);
    if (isAscii(piece)) splitAscii(piece.toLowerCase(), visit);
    else yield* splitUnicode(respelt(piece, spelling), visit);
    yield;
  }
}

/** Whether the first spelling gives all these texts the words that the newest does. */
export function* suitFirstSpelling(texts: readonly string[]): Steps<boolean> {
  for (const [i, text] of texts.entries()) {
    if (i % 256 === 255) yield;
    if (isAscii(text) || !maySpellOtherwise(text)) continue;
    for (let start = 0, end; start < text.length; start = end) {
      end = endOfPiece(text, start, pieceLength);
      const piece = text.slice(start, end);
      if (respelt(piece, spellings[0]) !== respelt(piece, newestSpelling)) return false;
      yield;
    }
  }
  return true;
}
