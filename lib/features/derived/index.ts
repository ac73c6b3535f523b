import type { DerivedName } from '../columns.js';
import type { Derivation } from './derivation.js';
import { logs } from './logs.js';
import { ranks } from './ranks.js';
import { shapes } from './shapes.js';
import { slopes } from './slopes.js';

/** How each is learnt. The stages are registered apart, so that an app that only predicts needs none of this. */
export const derivations: Readonly<Record<DerivedName, Derivation>> = {
  ranks,
  logs,
  slopes,
  shapes,
};

/** Undefined for a matrix's columns, and for a text's words or pieces. */
export function derivationOf(representation: string | undefined): Derivation | undefined {
  return (derivations as Partial<Record<string, Derivation>>)[representation ?? 'columns'];
}
