/**
 * `{ ...base, ...changes }`, for code that runs once a job. On Node.js 20 a spread that gains a key
 * makes a new hidden class each time, which costs a small fit several percent.
 */
export function merged<Base extends object, Changes extends object>(
  base: Base,
  changes: Changes,
): Omit<Base, keyof Changes> & Changes {
  return Object.assign({}, base, changes);
}
