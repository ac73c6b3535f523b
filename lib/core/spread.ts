export const golden = (Math.sqrt(5) - 1) / 2;

/** A bounded choice of the items, spread over all of them and in step with no pattern. */
export function evenlySpread(items: ArrayLike<number>, most: number): number[] {
  if (items.length <= most) return Array.from(items);
  const stride = items.length / most;
  return Array.from(
    { length: most },
    (_, k) => items[Math.floor((k + ((k * golden) % 1)) * stride)],
  );
}
