// Splits a text into tokens: words, and single punctuation marks, emoji and Chinese characters.
import {
  isInAsciiWord,
  longestWord,
  segmentRun,
  type Splitter,
  type WordVisitor,
} from './splitting.js';

// Ranges, and not a Unicode property, so that other languages can split alike.
const han = '[\\u3400-\\u4dbf\\u4e00-\\u9fff\\uf900-\\ufaff\\u{20000}-\\u{323af}]';
const anyToken = new RegExp(
  `${han}|[\\p{L}\\p{N}_](?:(?!${han})[\\p{L}\\p{N}\\p{M}_])*|[\\p{P}\\p{S}]`,
  'gu',
);
const oneHan = new RegExp(`^${han}$`, 'u');
// Thai, Lao, Myanmar and Khmer.
const needsDictionary = /[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]/;
const [firstVisible, lastVisible] = [0x21, 0x7e];

export const intoTokens: Splitter = {
  ascii(text, visit) {
    for (let start = 0, end; start < text.length; start = end) {
      const code = text.charCodeAt(start);
      end = start + 1;
      if (code < firstVisible || code > lastVisible) continue;
      if (isInAsciiWord[code])
        while (end < text.length && isInAsciiWord[text.charCodeAt(end)]) end++;
      if (end - start <= longestWord) visit(text, start, end);
    }
  },

  *unicode(text, visit) {
    const mayNeedDictionary = needsDictionary.test(text);
    for (const run of text.match(anyToken) ?? []) {
      if (mayNeedDictionary && needsDictionary.test(run)) yield* segmentRun(run, visit);
      else if (run.length <= longestWord) visit(run, 0, run.length);
    }
  },
};

/** Two neighbouring tokens, as a reader would write them. */
export function pairName(first: string, second: string): string {
  const areJoined = first >= '\u3400' && oneHan.test(first) && oneHan.test(second);
  return areJoined ? first + second : `${first} ${second}`;
}

/** Visits the runs of 3 and 4 characters of a token with a space at either end. */
export function eachPiece(token: string, visit: WordVisitor): void {
  const padded = ` ${token} `;
  const after = (at: number): number => at + ((padded.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
  for (let start = 0; ; start = after(start)) {
    const end = after(after(after(start)));
    if (end > padded.length) return;
    visit(padded, start, end);
    if (end < padded.length) visit(padded, start, after(end));
  }
}
