// Counts the terms of texts: their tokens, the pairs of neighbouring tokens, and the tokens' pieces.
import type { SparseMatrix } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import { CountWriter } from '../../data/sparse-writer.js';
import { PairTable } from './pair-table.js';
import type { Spelling } from './spelling.js';
import { splitText, type WordVisitor } from './splitting.js';
import { intoTokens } from './tokens.js';
import { WordTable } from './word-table.js';

/** Term k of a kind is counted in column 4k + kind, since it is not known yet how many each has. */
export const termKinds = { token: 0, pair: 1, piece: 2 } as const;

export interface TermCounts {
  tokens: string[];
  /** Two numbers of tokens for each. */
  pairs: Int32Array;
  /** Two numbers for each, which hold its UTF-16 code units, first in the low half. A short one ends in 0. */
  pieces: Int32Array;
  counts: SparseMatrix<Float32Array>;
}

// Later new terms of a kind are passed over.
const mostSeen = 2 ** 22;
const mostExpectedEntries = 2 ** 22;
const space = 0x20;
const charactersBetweenPauses = 2 ** 13;

class TermCounter {
  readonly tokens = new WordTable();
  readonly pairs: PairTable;
  readonly pieces: PairTable;
  readonly #out: CountWriter;
  /** The columns of each token's pieces, which are found once, and where each token's begin. */
  readonly #pieceColumns: number[] = [];
  readonly #pieceStarts = [0];
  #previous = -1;

  constructor(out: CountWriter, characters: number) {
    // Growing the tables would cost a small set more than counting does.
    this.pairs = new PairTable(Math.min(characters / 6, 2 ** 16));
    this.pieces = new PairTable(Math.min(characters / 2, 2 ** 15));
    this.#out = out;
  }

  get size(): number {
    return this.tokens.words.length + this.pairs.size + this.pieces.size;
  }

  readonly countToken: WordVisitor = (text, start, end) => {
    const out = this.#out;
    const previous = this.#previous;
    let token = this.tokens.find(text, start, end);
    if (token < 0 && this.tokens.words.length < mostSeen) token = this.#addToken(text, start, end);
    this.#previous = token;
    if (token < 0) return;
    out.count(4 * token + termKinds.token);
    const columns = this.#pieceColumns;
    for (let at = this.#pieceStarts[token], to = this.#pieceStarts[token + 1]; at < to; at++)
      out.count(columns[at]);
    if (previous < 0) return;
    const pair = this.pairs.number(previous, token, mostSeen);
    if (pair >= 0) out.count(4 * pair + termKinds.pair);
  };

  endText(): void {
    this.#out.endRow();
    this.#previous = -1;
  }

  /** Its pieces are the runs of 3 and 4 characters, with a space at either end of it. */
  #addToken(text: string, start: number, end: number): number {
    for (
      let at = start + 1, before = 0, first = space, second = text.charCodeAt(start);
      at <= end;
      at++
    ) {
      const last = at < end ? text.charCodeAt(at) : space;
      this.#notePiece(first | (second << 16), last);
      if (before !== 0) this.#notePiece(before | (first << 16), second | (last << 16));
      before = first;
      first = second;
      second = last;
    }
    this.#pieceStarts.push(this.#pieceColumns.length);
    return this.tokens.addFrom(text, start, end);
  }

  #notePiece(head: number, tail: number): void {
    const piece = this.pieces.number(head, tail, mostSeen);
    if (piece >= 0) this.#pieceColumns.push(4 * piece + termKinds.piece);
  }
}

/** A row for each text from `first` on, or for as many as it takes to see `enough` distinct terms. */
export function* countTerms(
  texts: readonly string[],
  spelling: Spelling,
  { first = 0, enough = Infinity } = {},
): Steps<TermCounts> {
  const characters = texts.reduce((sum, { length }, i) => (i < first ? 0 : sum + length), 0);
  const out = new CountWriter(texts.length - first, Math.min(2 * characters, mostExpectedEntries));
  const counter = new TermCounter(out, characters);
  for (let i = first, sincePause = 0; i < texts.length && counter.size < enough; i++) {
    yield* splitText(texts[i], intoTokens, counter.countToken, spelling);
    counter.endText();
    sincePause += 8 + texts[i].length;
    if (sincePause < charactersBetweenPauses) continue;
    sincePause = 0;
    yield;
  }
  const { tokens, pairs, pieces } = counter;
  const counts = out.finish(4 * Math.max(tokens.words.length, pairs.size, pieces.size));
  return { tokens: tokens.words, pairs: pairs.members, pieces: pieces.members, counts };
}
