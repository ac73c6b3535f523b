// From the parts of a text's terms to those of its words.
import { eachInRow } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { countTerms, termKinds } from '../../../features/text/term-counts.js';
import { termReader, type Terms } from '../../../features/text/terms.js';
import { pairName } from '../../../features/text/tokens.js';
import type { ColumnParts, ExplainedPart } from './parts.js';

/** The columns count from the text's first term, and so do the indices of the words. */
export type WordSplit = (text: string, parts: ColumnParts) => Steps<ExplainedPart[]>;

/**
 * A piece's amount is shared among the words that hold it, by their counts, and a pair's between its two.
 * A pair of Chinese characters is likely a word, and stays whole.
 */
export function wordSplit(terms: Terms): WordSplit {
  const read = termReader(terms);
  const [firstPair, firstPiece] = [
    terms.tokens.length,
    terms.tokens.length + terms.pairs.length / 2,
  ];
  return function* (text, { columns, amounts }) {
    const { tokens, pairs, counts } = yield* countTerms([text], terms.spelling);
    const words = tokens.map((name) => ({ index: -1, name, value: 0, contribution: 0 }));
    const pairCounts = new Map<string, number>();
    eachInRow(counts, 0, (term, count) => {
      const k = term >> 2;
      if (term % 4 === termKinds.token) words[k].value = count;
      if (term % 4 === termKinds.pair)
        pairCounts.set(pairName(tokens[pairs[2 * k]], tokens[pairs[2 * k + 1]]), count);
    });

    // Read alone, a word shows the columns that it feeds.
    const alone = yield* read(tokens);
    const holders = new Map<number, ExplainedPart[]>();
    yield* eachIndex(words.length, 1024, (k) => {
      eachInRow(alone, k, (column) => {
        if (column < firstPair && terms.tokens[column] === tokens[k]) words[k].index = column;
        if (!holders.get(column)?.push(words[k])) holders.set(column, [words[k]]);
      });
    });
    const share = (column: number, amount: number): void => {
      const some = holders.get(column) ?? [];
      const total = some.reduce((sum, { value }) => sum + value, 0);
      for (const word of some) word.contribution += (amount * word.value) / total;
    };
    yield* eachIndex(columns.length, 256, (k) => {
      const [index, contribution] = [columns[k], amounts[k]];
      if (index < firstPair || index >= firstPiece) {
        share(index, contribution);
        return;
      }
      const members = [0, 1].map((side) => terms.pairs[2 * (index - firstPair) + side]);
      const name = pairName(terms.tokens[members[0]], terms.tokens[members[1]]);
      if (name.includes(' ')) for (const token of members) share(token, contribution / 2);
      else words.push({ index, name, value: pairCounts.get(name) ?? 1, contribution });
    });
    return words;
  };
}
