// Brings the ways of writing a word to one: Unicode-normalised, and in lower case.

/** A model keeps the spelling that it was trained with. New models get the last. */
export const spellings = ['nfkc', 'nfkc-whole-words'] as const;
export type Spelling = (typeof spellings)[number];
export const newestSpelling: Spelling = 'nfkc-whole-words';

// Soft hyphens and joiners are invisible, and must not split a word.
const invisible = /\u00ad|\u200c|\u200d|\u2060|\ufeff/g;
// Like ® and ©, these are no words.
const trademarks = /[™℠🅪🅫🅬]/gu;
// NFKC spells such signs as №, ℃, ½ and ① out, which would join them to their neighbours. The ² of m² belongs there.
const signs = /(?![²³¹⁰-₉])[\p{So}\p{Sc}\p{No}]/gu;
// NFKC also splits the Thai and Lao vowel AM, around any tone mark, and two Lao letters. The segmenter knows them whole.
const splitLetters =
  /\u0e4d([\u0e48-\u0e4b]?)\u0e32|\u0ecd([\u0ec8-\u0ecb]?)\u0eb2|\u0eab[\u0e99\u0ea1]/g;

function setApart(sign: string): string {
  const spelt = sign.normalize('NFKC');
  // A letter in a circle or a square is a letter of its word.
  return spelt === sign || /^\p{L}$/u.test(spelt) ? sign : ` ${spelt} `;
}

function rejoined(letters: string, thaiTone?: string, laoTone?: string): string {
  if (thaiTone !== undefined) return `${thaiTone}\u0e33`;
  if (laoTone !== undefined) return `${laoTone}\u0eb3`;
  return letters.endsWith('\u0e99') ? '\u0edc' : '\u0edd';
}

/** False for most texts, which all spellings treat alike. */
export function maySpellOtherwise(text: string): boolean {
  return /[\u0307\p{So}\p{Sc}\p{No}\u0130\u0e00-\u0eff]/u.test(text);
}

export function respelt(text: string, spelling: Spelling): string {
  const visible = text.replace(invisible, '');
  if (spelling === 'nfkc' || !maySpellOtherwise(text))
    return visible.normalize('NFKC').toLowerCase();
  return (
    visible
      .replace(trademarks, ' ')
      .replace(signs, setApart)
      .normalize('NFKC')
      .replace(splitLetters, rejoined)
      .toLowerCase()
      // The lower case of the Turkish İ is an i with a second dot.
      .replaceAll('i\u0307', 'i')
  );
}

export function isAscii(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}
