import { describe } from './errors.js';

// Control characters, and the marks that reorder the text around them.
const unprintable = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text that a terminal or a page shows and does not obey. The characters in `keep` stay. */
export function printable(text: string, keep = ''): string {
  return text.replace(unprintable, (character) =>
    keep.includes(character)
      ? character
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function percent(share: number): string {
  // Shares that differ only by rounding must print alike.
  return `${(100 * share + 1e-9).toFixed(1)}%`;
}

/** A number to three digits, such as 0.0313 or 3.13e6. */
export function brief(value: number): string {
  const rounded = Number(value.toPrecision(3));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e4);
  return isPlain ? String(rounded) : rounded.toExponential().replace('e+', 'e');
}

/** Such as "1 gap" or "1,069 gaps". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

/** A count, with its thousands marked. */
export function grouped(count: number): string {
  return count.toLocaleString('en-US');
}

/** A few names, and how many more there are. */
export function listNames(names: readonly unknown[], most = 6): string {
  const more = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).map(describe).join(', ') + more;
}
