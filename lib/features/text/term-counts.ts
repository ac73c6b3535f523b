// Counts the terms of texts: their tokens, the pairs of neighbouring tokens, and the tokens' pieces.
import type { SparseMatrix } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import { CountWriter } from '../../data/sparse-writer.js';
import { PairTable } from './pair-table.js';
import type { Spelling } from './spelling.js';
import { splitText, type WordVisitor } from './splitting.js';
import { eachPiece, intoTokens } from './tokens.js';
import { WordTable } from './word-table.js';

/** Term k of a kind is counted in column 4k + kind, since it is not known yet how many each has. */
export const termKinds = { token: 0, pair: 1, piece: 2 } as const;

export interface TermCounts {
  tokens: string[];
  /** Two numbers of tokens for each. */
  pairs: number[];
  pieces: string[];
  counts: SparseMatrix<Float32Array>;
}

// Later new terms of a kind are passed over.
const mostSeen = 2 ** 22;
const charactersBetweenPauses = 2 ** 13;

class TermCounter {
  readonly tokens = new WordTable();
  readonly pairs = new PairTable();
  readonly pieces = new WordTable();
  readonly #out: CountWriter;
  /** The columns of each token's pieces, which are found once, and where each token's begin. */
  readonly #pieceColumns: number[] = [];
  readonly #pieceStarts = [0];
  #previous = -1;

  constructor(out: CountWriter) {
    this.#out = out;
  }

  get size(): number {
    return this.tokens.words.length + this.pairs.size + this.pieces.words.length;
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
    let pair = this.pairs.find(previous, token);
    if (pair < 0 && this.pairs.size < mostSeen) pair = this.pairs.add(previous, token);
    if (pair >= 0) out.count(4 * pair + termKinds.pair);
  };

  endText(): void {
    this.#out.endRow();
    this.#previous = -1;
  }

  #addToken(text: string, start: number, end: number): number {
    const token = this.tokens.addFrom(text, start, end);
    eachPiece(this.tokens.words[token], this.#notePiece);
    this.#pieceStarts.push(this.#pieceColumns.length);
    return token;
  }

  readonly #notePiece: WordVisitor = (text, start, end) => {
    let piece = this.pieces.find(text, start, end);
    if (piece < 0 && this.pieces.words.length < mostSeen)
      piece = this.pieces.add(text.slice(start, end));
    if (piece >= 0) this.#pieceColumns.push(4 * piece + termKinds.piece);
  };
}

/** A row for each text from `first` on, or for as many as it takes to see `enough` distinct terms. */
export function* countTerms(
  texts: readonly string[],
  spelling: Spelling,
  { first = 0, enough = Infinity } = {},
): Steps<TermCounts> {
  const out = new CountWriter(texts.length - first);
  const counter = new TermCounter(out);
  for (let i = first, sincePause = 0; i < texts.length && counter.size < enough; i++) {
    yield* splitText(texts[i], intoTokens, counter.countToken, spelling);
    counter.endText();
    sincePause += 8 + texts[i].length;
    if (sincePause < charactersBetweenPauses) continue;
    sincePause = 0;
    yield;
  }
  const { tokens, pairs, pieces } = counter;
  const counts = out.finish(4 * Math.max(tokens.words.length, pairs.size, pieces.words.length));
  return { tokens: tokens.words, pairs: pairs.members, pieces: pieces.words, counts };
}
