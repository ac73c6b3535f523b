// Pairs the names in one file with those in another, or in a model.
import { describe } from '../../core/errors.js';
import { numberInName, pairRounded } from './numeric-names.js';

/** What R's make.names does to a column's name when it reads a table. */
function asRWrites(name: string): string {
  const prefixed = /^(?:\p{L}|\.(?!\d))/u.test(name) ? name : `X${name}`;
  return prefixed.replace(/[^\p{L}\p{N}._]/gu, '.');
}

function asNumber(name: string): string {
  const value = name.includes(',') ? NaN : numberInName(name);
  return Math.abs(value) < 2 ** 53 ? String(value) : name;
}

/** Tried in this order, on the names that are still unpaired. */
const respellings: { reason: string; fold: (name: string) => string }[] = [
  { reason: 'letter case', fold: (name) => name.normalize().toLowerCase() },
  { reason: "R's spelling of names", fold: asRWrites },
  { reason: 'how numbers are written', fold: asNumber },
];

export interface Pairing {
  /** For each name that has a partner, the partner. */
  partners: Map<string, string>;
  /** Phrases such as `letter case ("GA" is "gA")`, for a note. */
  respelt: string[];
}

/** The names by their folded form. Null marks a form that several share. */
function byFolded(
  names: Iterable<string>,
  fold: (name: string) => string,
): Map<string, string | null> {
  const folded = new Map<string, string | null>();
  for (const name of names) {
    const form = fold(name);
    folded.set(form, folded.has(form) ? null : name);
  }
  return folded;
}

/** Equal names are partners. So are those of another spelling, if it pairs them one to one. */
export function pairIds(names: Iterable<string>, wanted: Iterable<string>): Pairing {
  const [unpaired, unclaimed] = [new Set<string>(), new Set(wanted)];
  const partners = new Map<string, string>();
  for (const name of names) {
    if (unclaimed.delete(name)) partners.set(name, name);
    else if (!partners.has(name)) unpaired.add(name);
  }
  const respelt: string[] = [];
  for (const { reason, fold } of respellings) {
    if (unpaired.size === 0 || unclaimed.size === 0) break;
    const theirs = byFolded(unclaimed, fold);
    const shared = [...byFolded(unpaired, fold)].filter(([form]) => theirs.has(form));
    const pairs = shared.flatMap(([form, name]) => {
      const partner = theirs.get(form);
      return name === null || typeof partner !== 'string' ? [] : [[name, partner]];
    });
    if (pairs.length === 0 || pairs.length < shared.length) continue;
    for (const [name, partner] of pairs) {
      partners.set(name, partner);
      unpaired.delete(name);
      unclaimed.delete(partner);
    }
    respelt.push(`${reason} (${pairs[0].map(describe).join(' is ')})`);
  }
  return { partners, respelt };
}

/** As `pairIds`. The names of features may also be numbers that one side has rounded. */
export function pairNames(names: readonly string[], wanted: readonly string[]): Pairing {
  const { partners, respelt } = pairIds(names, wanted);
  if (partners.size === names.length || partners.size === wanted.length)
    return { partners, respelt };
  const claimed = new Set(partners.values());
  const pairs = pairRounded(
    names.filter((name) => !partners.has(name)),
    wanted.filter((name) => !claimed.has(name)),
  );
  for (const [name, partner] of pairs) partners.set(name, partner);
  if (pairs.length > 0) respelt.push(`rounding (${pairs[0].map(describe).join(' is ')})`);
  return { partners, respelt };
}

/** Ends a sentence about a pairing. */
export function apartFrom({ respelt }: Pairing): string {
  return respelt.length > 0 ? `, apart from ${respelt.join(' and ')}.` : '.';
}
