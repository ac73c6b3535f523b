// Tells written language from names and numbers.

// These scripts put no spaces between words.
const unspaced =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]{4}/u;
const unspacedPhrase = new RegExp(`(?:${unspaced.source}){2}`, 'u');
const twoWords = /\p{L}\p{M}*\p{P}*\s+\p{P}?\p{L}/u;
const enoughCharacters = 400;

export function isSentence(cell: string): boolean {
  const start = cell.slice(0, enoughCharacters);
  return twoWords.test(start) || unspaced.test(start);
}

/** Whether lines hold mostly words, in sentences, however they are cut into cells. */
export function isProse(lines: readonly string[]): boolean {
  const starts = lines.slice(0, 100).map((line) => line.slice(0, enoughCharacters));
  const pieces = starts.flatMap((line) => line.split(/[\s,;|]+/)).filter((piece) => piece !== '');
  const words = pieces.filter(
    (piece) => /\p{L}/u.test(piece) && !/^[-+\d.]+e[-+]?\d+$/i.test(piece),
  );
  const sentences = starts.filter((line) => line.split('\t').some(isSentence));
  return words.length > 0.55 * pieces.length && sentences.length >= starts.length / 2;
}

/** Whether a cell has more words than most names do. */
export function isLongerThanName(cell: string): boolean {
  const start = cell.slice(0, enoughCharacters);
  return /\S\s+\S+\s+\S/.test(start) || unspacedPhrase.test(start);
}
