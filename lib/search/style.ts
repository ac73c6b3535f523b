import { type DerivedName, derivedNames } from '../features/columns.js';
import type { Derivation } from '../features/derived/derivation.js';
import { derivations } from '../features/derived/index.js';

/** How one kind of target is best searched for. */
export interface SearchStyle {
  derivations: Readonly<Record<DerivedName, Derivation>>;
  /** Those that are tried unasked, where they suit the data. */
  unasked: readonly DerivedName[];
  /** `widening` multiplies the median squared distance. `exponents` bound those of λ, whose walk may start where the linear one ended. */
  rbf: {
    widening: number;
    exponents: readonly [least: number, most: number];
    followsLinear: boolean;
    /** It is tried on these representations only if they lead under the linear kernel. */
    needsLead: readonly DerivedName[];
  };
  /** What each decade of λ above the usual one costs. */
  penaltyForStronger: number;
  /** Whether the winner's λ may move by half a decade at the end. */
  triesHalfStep: boolean;
}

export const usualStyle: SearchStyle = {
  derivations,
  unasked: derivedNames,
  rbf: { widening: 1, exponents: [-5, 1], followsLinear: false, needsLead: [] },
  penaltyForStronger: 0.5,
  triesHalfStep: false,
};
