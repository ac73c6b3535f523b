// Words in a column whose first rows were numbers. They are slips, unless it is a column of ids.
import type { FisherSketchError } from '../../core/errors.js';
import { featureListName, idName, likelyIdName, subjectName } from '../layout/names.js';
import type { Columns } from '../layout/table-shape.js';
import { isGap, isQuantity } from '../text/numbers.js';

const codeName = /^(?:accession|barcode|code|key|specimen)$/i;
const leastToShowIds = 12;

/** The refusal of such words, with the first few of them by their columns' places. */
export class LateWords extends Error {
  readonly refusal: FisherSketchError;
  readonly #wordsAt: ReadonlyMap<number, readonly string[]>;

  constructor(refusal: FisherSketchError, wordsAt: ReadonlyMap<number, readonly string[]>) {
    super(refusal.message);
    this.refusal = refusal;
    this.#wordsAt = wordsAt;
  }

  /** A column whose first rows were all gaps, so that nothing spoke for numbers. */
  emptyPlace({ cellsOf, kinds }: Columns): number | undefined {
    return [...this.#wordsAt.keys()].find((j) => kinds[j] !== 'text' && cellsOf(j).every(isGap));
  }

  /** The column that the words show to hold ids, if one does. */
  idPlace(columns: Columns): number | undefined {
    const first = columns.kinds.findIndex((kind) => kind !== 'blank');
    const holdsIds = ([place, words]: [number, readonly string[]]): boolean => {
      const { distinct, discrete } = columns.traits(place);
      if (!distinct || words.some(isQuantity) || new Set(words).size < words.length) return false;
      const name = columns.names?.[place];
      const isNamed = (pattern: RegExp): boolean => name !== undefined && pattern.test(name);
      if ([idName, subjectName, codeName].some(isNamed)) return true;
      if (place !== first) return false;
      // In a few rows, whole numbers may differ by chance. One word alone may be a slip.
      const areCodes =
        discrete &&
        columns.cellsOf(place).length >= leastToShowIds &&
        (words.length > 1 || /^\p{L}.*\d/u.test(words[0]));
      return [likelyIdName, featureListName].some(isNamed) || areCodes;
    };
    return [...this.#wordsAt].find(holdsIds)?.[0];
  }
}
