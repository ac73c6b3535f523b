// From the command line's flags to a function's options, and back for its complaints.
import { hasCode } from '../core/errors.js';
import { kebabCase } from '../files/file-errors.js';
import { parseDecimal } from '../files/text/numbers.js';
import type { Flag, Flags, Values } from '../methods/flags.js';

/** A mistake on the command line, which exits with 2. */
export class UsageError extends Error {}

export function flagName(option: string, negated = false): string {
  return `--${negated ? 'no-' : ''}${kebabCase(option)}`;
}

export function numberOrText(text: string): number | string {
  const value = parseDecimal(text);
  return Number.isNaN(value) ? text : value;
}

export const verbatim = (text: string): string => text;
export const numberList = (text: string): unknown =>
  text === 'uniform' ? text : text.split(',').map((item) => numberOrText(item.trim()));

export function fileFlag(help: string, required = false): Flag {
  const parse = (text: string): string => {
    if (text === '') throw new UsageError('A file name is empty.');
    return text;
  };
  return { help, value: 'FILE', parse, required };
}

/** The values that were given for these flags, as the options of a function. */
export function optionsFor(flags: Flags, values: Values): Values {
  const given = Object.entries(values).filter(
    ([name, value]) => name in flags && value !== undefined,
  );
  const { sketch: kind, sketchSize: size, ...options } = Object.fromEntries(given);
  if (size === undefined && kind === undefined) return options;
  if (size === undefined && kind === false) return { ...options, sketch: false };
  return { ...options, sketch: { kind, size } };
}

/** Refuses a flag that would have no effect. `reason` follows "does not apply". */
export function refuseFlags(values: Values, names: readonly string[], reason: string): void {
  const name = names.find((each) => values[each] !== undefined);
  if (name === undefined) return;
  throw new UsageError(
    `${flagName(name, values[name] === false)} does not apply ${reason}. Leave it out.`,
  );
}

/** Runs a check of options, and words its complaint for the command line. */
export function asUsage<Result>(check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    if (!hasCode(error, 'INVALID_ARGUMENT')) throw error;
    const asFlag = (name: string): string =>
      flagName(name.replace('.kind', '').replace('.size', 'Size'));
    throw new UsageError(
      error.message
        .replace(
          /^(\w+) and (\w+)(?= set)/,
          (_, a: string, b: string) => `${asFlag(a)} and ${asFlag(b)}`,
        )
        .replace(/^[a-z][\w.]*(?=(\[\d+\])? must)/, asFlag),
    );
  }
}
