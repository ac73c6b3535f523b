import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDecimal } from '../../lib/files/text/numbers.js';

const agrees = (text: string) => Object.is(parseDecimal(text), Number(text));
const settings = { seed: 1, numRuns: 5000 };

test('decimals are rounded as Number rounds them', () => {
  const digits = fc.stringMatching(/^[-+]?\d{1,18}\.?\d{0,24}([eE][-+]?\d\d?)?$/);
  fc.assert(fc.property(digits, agrees), settings);
});

test('so are the forms that NumPy and pandas write', () => {
  const texts = Array.from({ length: 50_000 }, (_, k) => {
    const value = Math.sin(k + 1) * 10 ** ((k % 60) - 35);
    return [String(value), value.toExponential(18), value.toFixed(17)];
  });
  expect(texts.flat().filter((text) => !agrees(text))).toEqual([]);
});

test('so are numbers at and beside the middle of two doubles', () => {
  const mantissa = fc.bigInt(2n ** 52n, 2n ** 53n - 1n);
  const property = fc.property(
    mantissa,
    fc.nat(60),
    fc.integer({ min: 17, max: 25 }),
    (m, k, kept) => {
      // (2m + 1)/2^k, exactly; then cut to `kept` digits.
      const exact = String((2n * m + 1n) * 5n ** BigInt(k));
      const [digits, exponent] = [
        BigInt(exact.slice(0, kept)),
        Math.max(0, exact.length - kept) - k,
      ];
      return [-1n, 0n, 1n].every((step) => agrees(`${digits + step}e${exponent}`));
    },
  );
  fc.assert(property, settings);
});

test.each(['', '-', '.', 'e5', '1e', '1e+', '1.2.3', '0x10', '1e999', ' 1', '1_0', 'ı', '1ĵ'])(
  '%j is no number',
  (text) => {
    expect(parseDecimal(text)).toBeNaN();
  },
);
