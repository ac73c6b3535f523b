// Words that may be one, typed in two ways.
import { describe } from '../../core/errors.js';
import type { Steps } from '../../core/steps.js';

/** Spells out what looks like a plain space, or like nothing. */
function visibly(word: string): string {
  const escaped = (mark: string): string =>
    `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return describe(word).replace(/[^\S ]|\p{Cf}/gu, escaped);
}

/** Without letter case, spaces, a final stop or its Unicode form. */
export function folded(word: string): string {
  return word
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s\p{Cf}]|\.$/gu, '');
}

/** Points out the first pair. They stay apart, as "a" and "A" can be meant. */
export function* noteLookalikes(
  distinct: Iterable<unknown>,
  { called, become }: { called: string; become: string },
  notes: string[],
): Steps {
  const spellings = new Map<string, string>();
  for (const word of distinct) {
    if (typeof word !== 'string') return;
    const other = spellings.get(folded(word));
    if (other !== undefined) {
      notes.push(
        `The ${called} ${visibly(other)} and ${visibly(word)} are spelt differently, so they are two ${become}. If they are one, spell them alike.`,
      );
      return;
    }
    spellings.set(folded(word), word);
    yield;
  }
}
