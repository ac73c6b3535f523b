// What words and tokens share: a long text is split a stretch at a time, with pauses between.
import { FisherSketchError } from '../../core/errors.js';
import type { Steps } from '../../core/steps.js';
import { isAscii, respelt, type Spelling } from './spelling.js';

/** Longer runs are encoded data, not words. */
export const longestWord = 40;
const stretchLength = 2 ** 14;
// The segmenter's time grows with the square of a run's length.
const longestRun = 256;

export const isInAsciiWord = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);

/** The word is `text.slice(start, end)`. */
export type WordVisitor = (text: string, start: number, end: number) => void;

/** Each takes a stretch of a text in its one spelling. */
export interface Splitter {
  ascii(text: string, visit: WordVisitor): void;
  unicode(text: string, visit: WordVisitor): Steps;
}

let segmenter: Intl.Segmenter | undefined;

/** About `length` after `start`: at a space if one is near, and never inside a surrogate pair. */
export function endOfStretch(text: string, start: number, length = stretchLength): number {
  const end = start + length;
  if (end >= text.length) return text.length;
  const space = text.slice(end, end + longestRun).search(/\s/);
  if (space >= 0) return end + space;
  return /[\udc00-\udfff]/.test(text[end]) ? end + 1 : end;
}

/** For letters of a script without spaces. */
export function* segmentRun(run: string, visit: WordVisitor): Steps {
  if (typeof Intl === 'undefined' || typeof Intl.Segmenter !== 'function')
    throw new FisherSketchError(
      'NATIVE_UNAVAILABLE',
      'A text is in a script without spaces, such as Chinese or Thai, and this JavaScript engine has no Intl.Segmenter to split it. Use a newer browser, or load a polyfill first.',
    );
  // A fixed locale keeps the words the same wherever a model is used.
  segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
  for (let start = 0, end; start < run.length; start = end) {
    end = endOfStretch(run, start, longestRun);
    for (const { segment } of segmenter.segment(run.slice(start, end)))
      if (segment.length <= longestWord) visit(segment, 0, segment.length);
    yield;
  }
}

/** Pauses between stretches. A caller with many short texts pauses between those. */
export function* splitText(
  text: string,
  splitter: Splitter,
  visit: WordVisitor,
  spelling: Spelling,
): Steps {
  for (let start = 0, end; start < text.length; start = end) {
    if (start > 0) yield;
    end = endOfStretch(text, start);
    const stretch = text.slice(start, end);
    if (isAscii(stretch)) splitter.ascii(stretch.toLowerCase(), visit);
    else yield* splitter.unicode(respelt(stretch, spelling), visit);
  }
}
