// Decimal text to doubles, correctly rounded and without making a string of each number.

export const point = 46;
export const comma = 44;
const plus = 43;
const minus = 45;
const letterE = 101;

// A head below this takes one more digit and stays exact.
const headLimit = 9e14;
// 10^k is exactly the sum of two doubles up to this k.
const maxDecimals = 44;
const powerHeads = Float64Array.from({ length: maxDecimals + 1 }, (_, k) => Number(`1e${k}`));
const exactPowers = powerHeads.slice(0, 23);
const powerTails = powerHeads.map((head, k) => Number(10n ** BigInt(k) - BigInt(head)));

/** Exactly a·b − `product`, where that is a·b rounded (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aSplit = 134_217_729 * a;
  const bSplit = 134_217_729 * b;
  const aHigh = aSplit - (aSplit - a);
  const bHigh = bSplit - (bSplit - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** (head·scale + tail) / 10^decimals, from about 100 bits. NaN if that is too near a tie to round. */
function longQuotient(head: number, scale: number, tail: number, decimals: number): number {
  const shifted = head * scale;
  const low = productError(head, scale, shifted) + tail;
  const power = powerHeads[decimals];
  const first = (shifted + low) / power;
  const back = first * power;
  const rest = shifted - back + low - productError(first, power, back);
  const second = (rest - first * powerTails[decimals]) / power;
  const doubt = first * 2 ** -80;
  const value = first + (second + doubt);
  return value === first + (second - doubt) ? value : NaN;
}

/** Holds a text as bytes, which are read several times faster than a piece of a string is. */
export class DecimalScanner {
  #codes = Buffer.alloc(64);
  /** The text, if the bytes cannot say all of it. */
  #wide: string | undefined;

  /**
   * Returns a byte for each character, 255 for those beyond it, and then a 0 that ends any number.
   * Given the `pieces` that a long text was added up from, it spares V8 joining them in new memory.
   */
  load(text: string, pieces?: readonly string[]): Uint8Array {
    const { length } = text;
    if (length >= this.#codes.length) this.#codes = Buffer.alloc(Math.ceil(1.25 * length));
    const codes = this.#codes;
    let isWide = false;
    if (length <= 32) {
      for (let at = 0; at < length; at++) {
        const code = text.charCodeAt(at);
        codes[at] = Math.min(255, code);
        isWide ||= code > 255;
      }
    } else {
      let at = 0;
      for (const piece of pieces ?? [text]) {
        const narrow = piece.replace(/[\u0100-\uffff]/g, '\xff');
        isWide ||= narrow !== piece;
        at += codes.write(narrow, at, 'latin1');
      }
    }
    this.#wide = isWide ? text : undefined;
    codes[length] = 0;
    return codes;
  }

  slice(start: number, end: number): string {
    return this.#wide?.slice(start, end) ?? this.#codes.toString('latin1', start, end);
  }

  /**
   * Reads the number that starts at `start` into `out[k]`, and returns where it stops; or -1 if
   * there is none. Unlike `Number`, it takes no blank, hexadecimal or infinite value.
   */
  scan(start: number, mark: number, out: Float64Array, k: number): number {
    const codes = this.#codes;
    const sign = codes[start];
    const first = sign === minus || sign === plus ? start + 1 : start;
    let at = first;
    let whole = 0;
    let code: number;
    for (; (code = codes[at]) >= 48 && code <= 57; at++) whole = whole * 10 + (code - 48);
    let digits = at - first;
    let decimals = 0;
    if (code === mark) {
      const fraction = ++at;
      for (; (code = codes[at]) >= 48 && code <= 57; at++) whole = whole * 10 + (code - 48);
      digits += decimals = at - fraction;
    }
    if (digits === 0) return -1;
    // Both operands are exact, so the division rounds once.
    if ((code | 32) !== letterE && whole < 2 ** 53 && decimals < exactPowers.length)
      out[k] = whole / exactPowers[decimals];
    else at = this.#scanLong(first, at, decimals, out, k);
    if (sign === minus) out[k] = -out[k];
    return at;
  }

  /** The size of a number with an exponent or many digits, which run from `first` to `last`. */
  #scanLong(first: number, last: number, fraction: number, out: Float64Array, k: number): number {
    const codes = this.#codes;
    let at = last;
    let decimals = fraction;
    if ((codes[at] | 32) === letterE) {
      const sign = codes[++at];
      if (sign === minus || sign === plus) at++;
      const digitsAt = at;
      let exponent = 0;
      for (; codes[at] >= 48 && codes[at] <= 57; at++) exponent = exponent * 10 + (codes[at] - 48);
      if (at === digitsAt) return -1;
      decimals += sign === minus ? exponent : -exponent;
    }
    // The digits are head·10^tailDigits + tail.
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    for (let place = first; place < last; place++) {
      const digit = codes[place] - 48;
      if (digit < 0) continue;
      if (head < headLimit) head = head * 10 + digit;
      else {
        tail = tail * 10 + digit;
        tailDigits++;
      }
    }
    let size = NaN;
    if (tailDigits === 0 && decimals <= 0 && -decimals < exactPowers.length)
      size = head * exactPowers[-decimals];
    else if (tailDigits <= 8 && decimals >= 0 && decimals <= maxDecimals)
      size = longQuotient(head, exactPowers[tailDigits], tail, decimals);
    if (Number.isNaN(size)) size = Number(this.slice(first, at).replace(',', '.'));
    out[k] = size;
    return size < Infinity ? at : -1;
  }
}
