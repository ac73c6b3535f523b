// The columns that an option means: by name, number, range or pattern.
import { describe } from '../../core/errors.js';
import { nearestName } from '../../core/options.js';
import { badFile, option } from '../file-errors.js';
import type { ColumnName } from '../read-options.js';

export interface Named {
  file: string;
  names?: readonly string[];
  width: number;
}

function placesWhere(names: readonly string[], fits: (name: string) => boolean): number[] {
  const places: number[] = [];
  for (let j = 0; j < names.length; j++) if (fits(names[j])) places.push(j);
  return places;
}

const anyCase = (name: string): string => name.normalize().toLowerCase();

/** Where `wanted` is among the names: exactly, or else in another letter case. */
export function placesOf(wanted: string, names: readonly string[]): number[] {
  const [exact, folded] = [wanted.trim(), anyCase(wanted.trim())];
  const places = placesWhere(names, (name) => name === exact);
  return places.length > 0 ? places : placesWhere(names, (name) => anyCase(name) === folded);
}

/** The first place of a name that a layout may have stored. */
export function placeOf(
  name: string | undefined,
  names: readonly string[] = [],
): number | undefined {
  return name === undefined ? undefined : placesOf(name, names).at(0);
}

export function isPattern(wanted: ColumnName): wanted is string {
  return typeof wanted === 'string' && wanted.includes('*');
}

/** Tests a name against a name or a pattern, in any letter case. `*` stands for any text. */
export function nameMatcher(wanted: ColumnName): (name: string) => boolean {
  const [first, ...rest] = anyCase(String(wanted).trim()).split('*');
  const last = rest.pop();
  return (written) => {
    const name = anyCase(written);
    if (last === undefined) return name === first;
    if (!name.startsWith(first)) return false;
    let at = first.length;
    for (const part of rest) {
      at = name.indexOf(part, at);
      if (at < 0) return false;
      at += part.length;
    }
    return name.length - last.length >= at && name.endsWith(last);
  };
}

function numberedPlace(wanted: ColumnName, width: number): number[] {
  const number = Number(/^#?(-?\d+)$/.exec(String(wanted).trim())?.[1]);
  if (number === 0 || !(Math.abs(number) <= width)) return [];
  return [number > 0 ? number - 1 : width + number];
}

/** By name, or else by number. `#3` is the third column, whatever the names. */
function singlePlaces(wanted: ColumnName, { names = [], width }: Named): number[] {
  const isName = typeof wanted === 'string' && !/^#-?\d+$/.test(wanted.trim());
  const places = isName ? placesOf(wanted, names) : [];
  return places.length > 0 ? places : numberedPlace(wanted, width);
}

/** `2-6`, `#2-6` or `gA-gD`. Both ends are names, or both are numbers. */
function rangePlaces(wanted: string, { names = [], width }: Named): number[] {
  for (let dash = wanted.indexOf('-', 1); dash > 0; dash = wanted.indexOf('-', dash + 1)) {
    const ends = [wanted.slice(0, dash), wanted.slice(dash + 1)];
    const named = ends.map((end) => placesOf(end, names));
    const areNames = !wanted.startsWith('#') && named.every((places) => places.length === 1);
    const places = (areNames ? named : ends.map((end) => numberedPlace(end, width))).flat();
    if (places.length < 2) continue;
    const [from, to] = places.sort((a, b) => a - b);
    return Array.from({ length: to - from + 1 }, (_, k) => from + k);
  }
  return [];
}

/** A name that is a number could have been meant as one. */
function noteNumericName(
  wanted: ColumnName,
  places: number[],
  width: number,
  notes: string[],
): void {
  const first = /^(\d+)(?:-\d+)?$/.exec(String(wanted))?.[1];
  const numbered = first === undefined ? undefined : numberedPlace(first, width).at(0);
  if (numbered === undefined || places.length === 0 || places[0] === numbered) return;
  notes.push(
    `${describe(wanted)} was taken by name, which is from column ${places[0] + 1}. To count columns instead, write '#${wanted}'.`,
  );
}

/** All the places, from 0, that a name, a number, a range or a pattern means. There may be none. */
export function matchColumns(wanted: ColumnName, columns: Named, notes: string[]): number[] {
  const { names = [], width } = columns;
  let places = singlePlaces(wanted, columns);
  if (places.length === 0 && typeof wanted === 'string') {
    // A column of vectors was spread over name[0], name[1] and so on.
    const pattern = isPattern(wanted) ? wanted : `${String(wanted)}[*]`;
    places = placesWhere(names, nameMatcher(pattern));
    if (places.length === 0) places = rangePlaces(wanted, columns);
  }
  noteNumericName(wanted, places, width, notes);
  return places;
}

export function noSuchColumn(
  wanted: ColumnName,
  role: string,
  columns: Named,
  what = 'column',
): Error {
  const { file, names, width } = columns;
  let hint = `Give a number from 1 to ${width}${names ? '' : ', since the file has no header'}.`;
  if (names?.length && !/^#?-?\d+$/.test(String(wanted))) {
    const nearest = nearestName(String(wanted), names.slice(0, 2000).concat(names.slice(-20)));
    hint =
      nearest === undefined
        ? `The columns run from ${describe(names[0])} to ${describe(names.at(-1))}.`
        : `Did you mean ${describe(nearest)}?`;
  }
  return badFile(file, `there is no ${what} ${describe(wanted)} for ${option(role)}. ${hint}`);
}

/** The places that the items of the option `role` mean. Each must mean some. */
export function findColumns(
  items: readonly ColumnName[],
  role: string,
  columns: Named,
  notes: string[],
): number[] {
  return items.flatMap((wanted) => {
    const places = matchColumns(wanted, columns, notes);
    if (places.length === 0) throw noSuchColumn(wanted, role, columns);
    return places;
  });
}

/** The place, from 0, of the one column that the option `role` names. */
export function findColumn(
  wanted: ColumnName,
  role: string,
  columns: Named,
  notes: string[],
): number {
  const places = singlePlaces(wanted, columns);
  if (places.length === 0) throw noSuchColumn(wanted, role, columns);
  if (places.length > 1) {
    throw badFile(
      `${columns.file}, columns ${places
        .slice(0, 6)
        .map((j) => j + 1)
        .join(' and ')}`,
      `these are all named ${describe(wanted)}. Rename them, or give ${option(role)} a number, such as '#${places[0] + 1}'.`,
    );
  }
  noteNumericName(wanted, places, columns.width, notes);
  return places[0];
}
