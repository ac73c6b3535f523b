/** The inner product of a[i...] and b[j...]. Two sums let the additions overlap. */
export function dot(
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
  length: number,
): number {
  let even = 0;
  let odd = length % 2 === 1 ? a[i + length - 1] * b[j + length - 1] : 0;
  for (let k = 0; k + 1 < length; k += 2) {
    even += a[i + k] * b[j + k];
    odd += a[i + k + 1] * b[j + k + 1];
  }
  return even + odd;
}
