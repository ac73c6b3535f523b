// Words in a column whose first rows were numbers. They are slips, unless it is a column of ids.
import type { FisherSketchError } from '../../core/errors.js';
import { featureListName, idName, likelyIdName, subjectName } from '../layout/names.js';
import type { Columns } from '../layout/table-shape.js';
import { isQuantity } from '../text/numbers.js';

/** The refusal of such words, with the first few of them by their columns' places. */
export class LateWords extends Error {
  readonly refusal: FisherSketchError;
  readonly #wordsAt: ReadonlyMap<number, readonly string[]>;

  constructor(refusal: FisherSketchError, wordsAt: ReadonlyMap<number, readonly string[]>) {
    super(refusal.message);
    this.refusal = refusal;
    this.#wordsAt = wordsAt;
  }

  /** The column that the words show to hold ids, if one does. */
  idPlace(columns: Columns): number | undefined {
    const first = columns.kinds.findIndex((kind) => kind !== 'blank');
    const holdsIds = ([place, words]: [number, readonly string[]]): boolean => {
      const { distinct, discrete } = columns.traits(place);
      if (!distinct || words.some(isQuantity) || new Set(words).size < words.length) return false;
      const name = columns.names?.[place];
      const isNamed = (pattern: RegExp): boolean => name !== undefined && pattern.test(name);
      if ([idName, subjectName].some(isNamed)) return true;
      if (place !== first) return false;
      // One word may be a slip, and so may several that are not all as ids are written.
      const areCodes = discrete && words.length > 1 && words.every((word) => /^\p{L}/u.test(word));
      return [likelyIdName, featureListName].some(isNamed) || areCodes;
    };
    return [...this.#wordsAt].find(holdsIds)?.[0];
  }
}
