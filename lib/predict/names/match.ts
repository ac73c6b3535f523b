// Finds a model's features among the named columns of new data. The API and the command share it.
import * as is from '../../core/checks.js';
import { describe } from '../../core/errors.js';
import { listNames, percent } from '../../core/printable.js';
import { apartFrom, pairNames } from './pair-names.js';

export const absentRule = is.oneOf('gap', 'zero', 'refuse');

/** What a feature is taken for if the data lacks it. */
export type AbsentRule = ReturnType<typeof absentRule>;

/** What matching needs to know of a model. */
export interface WantedFeatures {
  featureNames?: readonly string[];
  /** The model takes gaps. Unless `absent` is given, up to a tenth of its features may then be absent. */
  toleratesAbsent?: boolean;
  absent?: AbsentRule;
  /** Set if the features are the fields of records. */
  fields?: object;
  /** The share of the model's importance that some of its features hold. */
  importanceShare?: (names: readonly string[]) => number | undefined;
}

/** Where the findings go. */
export interface Listener {
  /** `problem` is a sentence about the data that starts in lower case. */
  refusal(problem: string): Error;
  notes?: string[];
}

/** The model's features that are not among `names`. It refuses more of them than the rule allows. */
export function absentAmong(
  names: Iterable<string>,
  { featureNames: wanted = [], toleratesAbsent, absent, importanceShare, fields }: WantedFeatures,
  listener: Listener,
): string[] {
  const present = new Set(names);
  const missing = wanted.filter((name) => !present.has(name));
  if (missing.length === 0) return missing;
  const lack = `lacks ${missing.length} of the model's ${wanted.length} features`;
  const share = importanceShare?.(missing);
  const weight = share === undefined ? '' : ` They hold ${percent(share)} of its importance.`;
  const hasSome = missing.length < wanted.length;
  const mayBeGaps = absent ? absent === 'gap' : missing.length <= wanted.length / 10;
  if (hasSome && (absent === 'zero' || (toleratesAbsent && mayBeGaps))) {
    const zero = fields ? '0, or as gaps where they are no numbers' : '0';
    const taken = absent === 'zero' ? zero : 'gaps';
    listener.notes?.push(`It ${lack}, which count as ${taken}: ${listNames(missing)}.${weight}`);
    return missing;
  }
  const asGaps = toleratesAbsent
    ? " If they were not measured, pass absent: 'gap' (--absent gap)."
    : ' This model takes no gaps.';
  const remedy = hasSome
    ? ` If absent means none, as with counts, pass absent: 'zero' (--absent zero).${asGaps}`
    : '';
  throw listener.refusal(
    `it ${lack}: ${listNames(missing, 10)}.${weight} Add them, spelt as in training.${remedy}`,
  );
}

/** Where the data's columns go. */
export interface Placing {
  /** For each of them, its place among the model's features, or −1. */
  placeOf: number[];
  /** The places that none fills. */
  absent: number[];
}

/** Undefined if the columns are the model's features already, in its order. */
export function placeByName(
  written: readonly string[],
  model: WantedFeatures,
  listener: Listener,
): Placing | undefined {
  const { featureNames: wanted = [] } = model;
  const areInOrder = (names: readonly string[]): boolean =>
    names.length === wanted.length && names.every((name, j) => name === wanted[j]);
  if (areInOrder(written)) return undefined;
  const pairing = pairNames(written, wanted);
  const names = written.map((name) => pairing.partners.get(name) ?? name);
  listener.notes?.push(`The features were matched to the model's by name${apartFrom(pairing)}`);
  if (areInOrder(names)) return undefined;
  const missing = absentAmong(names, model, listener);
  const places = new Map(wanted.map((name, j) => [name, j]));
  const taken = new Set<string>();
  const repeat =
    wanted.find((name, j) => places.get(name) !== j) ??
    names.find((name) => places.has(name) && taken.size === taken.add(name).size);
  if (repeat !== undefined)
    throw listener.refusal(
      `several features are named ${describe(repeat)}, so they cannot be matched by name. Keep the training file's features and order.`,
    );
  const placeOf = (name: string): number => places.get(name) ?? -1;
  return { placeOf: names.map(placeOf), absent: missing.map(placeOf) };
}
