// Splits a text into words: Unicode-normalised, and in lower case.
import type { Steps } from '../../core/steps.js';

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
// Soft hyphens and joiners are invisible, and must not split a word.
const invisible = /\u00ad|\u200c|\u200d|\u2060|\ufeff/g;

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

export function* eachWord(text: string, visit: WordVisitor): Steps {
  for (let start = 0, end; start < text.length; start = end) {
    end = endOfPiece(text, start, pieceLength);
    const piece = text.slice(start, end);
    if (!/[\u0080-\uffff]/.test(piece)) splitAscii(piece.toLowerCase(), visit);
    else yield* splitUnicode(piece.replace(invisible, '').normalize('NFKC').toLowerCase(), visit);
    yield;
  }
}
