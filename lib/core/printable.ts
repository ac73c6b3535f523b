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

/** A number to three digits. */
export function brief(value: number): string {
  return String(Number(value.toPrecision(3)));
}

/** Such as "1 gap" or "1,069 gaps". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

/** A count, with its thousands marked. */
export function grouped(count: number): string {
  return count.toLocaleString('en-US');
}
