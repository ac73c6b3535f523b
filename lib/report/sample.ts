export const golden = (Math.sqrt(5) - 1) / 2;

/** A bounded choice of the rows, spread over all of them and in step with no pattern. */
export function sampleRows(rows: readonly number[], most: number): number[] {
  if (rows.length <= most) return [...rows];
  const stride = rows.length / most;
  return Array.from(
    { length: most },
    (_, k) => rows[Math.floor((k + ((k * golden) % 1)) * stride)],
  );
}
