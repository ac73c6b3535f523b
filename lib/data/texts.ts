import { argumentError, tooLarge } from '../core/errors.js';
import { grouped } from '../core/printable.js';
import { eachIndex, type Steps } from '../core/steps.js';

const longestText = 10_000_000;

export function requireTextFits(text: string, place: () => string): string {
  if (text.length <= longestText) return text;
  throw tooLarge(
    `${place()} has ${grouped(text.length)} characters, and the limit for one text is ${grouped(longestText)}. Split it, or keep its beginning.`,
  );
}

function checkText(text: unknown, row: number): string {
  if (typeof text !== 'string')
    throw argumentError(
      `X[${row}]`,
      'a string like the other texts',
      text,
      "Pass '' for a text that is missing.",
    );
  return requireTextFits(text, () => `X[${row}]`);
}

export function* checkTexts(X: readonly unknown[]): Steps<readonly string[]> {
  yield* eachIndex(X.length, 4, (i) => checkText(X[i], i));
  return X as string[];
}
