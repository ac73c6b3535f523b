// The usual checks of a value. Import them as `is`, and write `{ seed: is.seedNumber }`.
import { argumentError } from './errors.js';
import { type Check, check, type Checked, type Checks, isList, isObject } from './options.js';

export function numberWhere(expected: string, accepts: (value: number) => boolean): Check<number> {
  return check(
    expected,
    (value): value is number =>
      typeof value === 'number' && Number.isFinite(value) && accepts(value),
  );
}

export function integerBetween(least: number, most = 2 ** 31 - 1): Check<number> {
  const accepts = (value: number): boolean =>
    Number.isInteger(value) && value >= least && value <= most;
  const bounded = numberWhere(`a whole number from ${least} to ${most}`, accepts);
  if (most < 2 ** 31 - 1) return bounded;
  // A bound that is only the machine's is worth naming to those who pass it.
  const open = numberWhere(`a whole number of ${least} or more`, accepts);
  return (value, name) => (typeof value === 'number' && value > most ? bounded : open)(value, name);
}

export function oneOf<const T extends string>(...choices: readonly T[]): Check<T> {
  return check(`one of ${choices.map((choice) => `'${choice}'`).join(', ')}`, (value): value is T =>
    choices.some((choice) => choice === value),
  );
}

export function listOf<T>(checkItem: Check<T>): Check<T[]> {
  return (value, name) => {
    if (!isList(value)) throw argumentError(name, 'an array', value);
    return Array.from(value, (item, index) => checkItem(item, `${name}[${index}]`));
  };
}

export function orNull<T>(checkValue: Check<T>): Check<T | null> {
  return (value, name) => (value === null ? null : checkValue(value, name));
}

/** For a stored object, which must have each of these fields. Any others are kept as they are. */
export function fieldsOf<C extends Checks>(checks: C): Check<Required<Checked<C>>> {
  return (value, name) => {
    const given = anObject(value, name);
    for (const key in checks) checks[key](given[key], `${name}.${key}`);
    return given as Required<Checked<C>>;
  };
}

export const finiteNumber = numberWhere('a number', () => true);
export const positiveNumber = numberWhere('a positive number', (value) => value > 0);
export const nonNegativeNumber = numberWhere('a number of 0 or more', (value) => value >= 0);
export const openFraction = numberWhere(
  'strictly between 0 and 1',
  (value) => value > 0 && value < 1,
);
export const positiveInteger = integerBetween(1);
export const seedNumber = integerBetween(0, Number.MAX_SAFE_INTEGER);
export const trueOrFalse = check('true or false', (value) => typeof value === 'boolean');
export const anObject = check('an object', isObject);
export const text = check('a string', (value) => typeof value === 'string');

export function aFunction<Signature>(): Check<Signature> {
  return check('a function', (value): value is Signature => typeof value === 'function');
}
