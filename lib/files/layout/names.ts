// Column names that tell what a column is for.
import { describe } from '../../core/errors.js';
import { nearestName } from '../../core/options.js';
import type { ColumnName } from '../read-options.js';
import { badFile, option } from '../file-errors.js';

export const labelName = /^(?:labels?|class|target|class[ _.]?(?:label|name|id)|label[ _.]?id)$/i;
export const likelyLabelName =
  /^(?:y|group|category|type|subtype|diagnosis|outcome|response|species|condition|status|phenotype|tissue)$/i;
export const idName = /^(?:id|id_ref|.*[ _.-]id|(?:sample|patient|subject|row)id|unnamed: \d+)$/i;
export const likelyIdName =
  /^(?:|\.\.\.1|index|name|no\.?|#|(?:row|sample|patient|subject|case|gene|probe)(?:[ _.]?(?:names?|no\.?|number))?)$/i;

export function isTellingName(name: string): boolean {
  return (
    name !== '' && [labelName, likelyLabelName, idName, likelyIdName].some((p) => p.test(name))
  );
}

/** Where `wanted` is among the names: exactly, or else in another letter case. */
export function placesOf(wanted: string, names: readonly string[]): number[] {
  const where = (fold: (name: string) => string): number[] => {
    const target = fold(wanted.trim());
    return names.flatMap((name, j) => (fold(name) === target ? [j] : []));
  };
  const exact = where((name) => name);
  return exact.length > 0 ? exact : where((name) => name.normalize().toLowerCase());
}

function nameHint(wanted: string, names: readonly string[]): string {
  const nearest = nearestName(wanted, names.slice(0, 2000).concat(names.slice(-20)));
  return nearest === undefined
    ? `The columns run from ${describe(names[0])} to ${describe(names.at(-1))}.`
    : `Did you mean ${describe(nearest)}?`;
}

/** The place, from 0, of the column that the option `role` names. */
export function findColumn(
  wanted: ColumnName,
  role: string,
  { file, names, width }: { file: string; names?: readonly string[]; width: number },
): number {
  const places = typeof wanted === 'string' ? placesOf(wanted, names ?? []) : [];
  if (places.length === 1) return places[0];
  if (places.length > 1) {
    throw badFile(
      `${file}, columns ${places.map((j) => j + 1).join(' and ')}`,
      `these are all named ${describe(wanted)}. Rename them, or give ${option(role)} a number.`,
    );
  }
  const number = /^-?\d+$/.test(String(wanted)) ? Number(wanted) : NaN;
  if (number !== 0 && Math.abs(number) <= width) return number > 0 ? number - 1 : width + number;
  const hint =
    names?.length && Number.isNaN(number)
      ? nameHint(String(wanted), names)
      : `Give a number from 1 to ${width}${names ? '' : ', since the file has no header'}.`;
  throw badFile(file, `there is no column ${describe(wanted)} for ${option(role)}. ${hint}`);
}
