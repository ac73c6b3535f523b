// Splits a text into tokens: words with any apostrophes inside them, and single punctuation marks, emoji and Chinese characters.
import { isInAsciiWord, longestWord, segmentRun, type Splitter } from './splitting.js';

// Ranges, and not a Unicode property, so that other languages can split alike.
const han = '[\\u3400-\\u4dbf\\u4e00-\\u9fff\\uf900-\\ufaff\\u{20000}-\\u{323af}]';
const letters = `(?!${han})[\\p{L}\\p{N}_](?:(?!${han})[\\p{L}\\p{N}\\p{M}_])*`;
const anyToken = new RegExp(`${han}|${letters}(?:'${letters})*|[\\p{P}\\p{S}]`, 'gu');
const oneHan = new RegExp(`^${han}$`, 'u');
// Thai, Lao, Myanmar and Khmer.
const needsDictionary = /[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]/;
const firstVisible = 0x21;
const lastVisible = 0x7e;
const apostrophe = 0x27;

function endOfAsciiWord(text: string, from: number): number {
  for (let end = from; end < text.length; end++) {
    const code = text.charCodeAt(end);
    if (isInAsciiWord[code]) continue;
    if (code !== apostrophe || end + 1 === text.length || !isInAsciiWord[text.charCodeAt(end + 1)])
      return end;
  }
  return text.length;
}

export const intoTokens: Splitter = {
  ascii(text, visit) {
    for (let start = 0, end; start < text.length; start = end) {
      const code = text.charCodeAt(start);
      end = start + 1;
      if (code < firstVisible || code > lastVisible) continue;
      if (isInAsciiWord[code]) end = endOfAsciiWord(text, end);
      if (end - start <= longestWord) visit(text, start, end);
    }
  },

  *unicode(text, visit) {
    const mayNeedDictionary = needsDictionary.test(text);
    for (const run of text.replaceAll('’', "'").match(anyToken) ?? []) {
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
