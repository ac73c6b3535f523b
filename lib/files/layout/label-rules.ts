// How the labels are found when no option names them: the first rule that fits anything decides.
import { eachIndex, type Steps } from '../../core/steps.js';
import { labelName, likelyLabelName, targetName } from './names.js';

/** Where labels are looked for: a table's columns, a transposed table's rows, or a file of labels. */
export type Search = 'columns' | 'rows' | 'sheet';

/** A column, or a row of a transposed table. What a search cannot know is left out. */
export interface LabelCandidate {
  name: string;
  isFirst?: boolean;
  isLast?: boolean;
  /** It is a transposed table's header, and repeats a few names. */
  isHeader?: boolean;
  isText?(): boolean;
  /** Text in a few recurring values, which is neither remarks nor the samples' origin. */
  holdsClasses?(): boolean;
  /** Its cells are lists, under a name such as "tags". */
  holdsLists?(): boolean;
  /** It counts a word, which happens to be a name that labels have. */
  isMereWord?(): boolean;
  /** It holds a few values, which recur. */
  isGrouped?(): boolean;
  /** It is the only column of numbers with a word for its name, as beside wavelengths or texts. */
  standsOut?(): boolean;
  /** It is named y, beside an x and further columns. */
  isCoordinate?(): boolean;
}

export interface Circumstances {
  search: Search;
  /** The caller cannot do without labels, so weaker evidence counts. */
  required?: boolean;
  /** The format has its label last, unless it says otherwise. */
  labelLast?: boolean;
  /** The caller asks for sets of labels. */
  multiLabel?: boolean;
  /** The caller asks for a measurement. */
  measurement?: boolean;
}

export interface LabelRule {
  name: string;
  searches: readonly Search[];
  fits(candidate: LabelCandidate, circumstances: Circumstances): boolean | undefined;
  /** Evidence too weak to act on: the user is asked instead. */
  doubts?(candidate: LabelCandidate): boolean | undefined;
}

const labelRules: readonly LabelRule[] = [
  {
    name: 'named as a label',
    searches: ['columns', 'rows', 'sheet'],
    fits: (line) => labelName.test(line.name) && !line.isMereWord?.(),
  },
  {
    name: 'last, as its format prescribes',
    searches: ['columns'],
    fits: (column, { labelLast, required }) =>
      labelLast && required && column.isLast && column.isGrouped?.(),
  },
  {
    name: 'text under a name that labels often have',
    searches: ['columns', 'rows'],
    fits: (line) => likelyLabelName.test(line.name) && line.isText?.(),
  },
  {
    name: 'under a name that labels often have',
    searches: ['sheet'],
    fits: ({ name }) =>
      likelyLabelName.test(name) || /^disease[ _.]?(?:state|status)?$/i.test(name),
  },
  {
    name: 'lists of labels, which were asked for',
    searches: ['columns'],
    fits: (column, { multiLabel }) => multiLabel && column.holdsLists?.(),
  },
  {
    name: 'class numbers right under the header',
    searches: ['rows'],
    fits: (row) => likelyLabelName.test(row.name) && row.isGrouped?.(),
  },
  { name: 'a header of classes', searches: ['rows'], fits: ({ isHeader }) => isHeader },
  {
    name: 'a few recurring words',
    searches: ['columns', 'rows', 'sheet'],
    fits: (line) => line.holdsClasses?.(),
  },
  { name: 'lists of labels', searches: ['columns'], fits: (column) => column.holdsLists?.() },
  { name: 'text among numbers', searches: ['columns'], fits: (column) => column.isText?.() },
  {
    name: 'a few values under a name that labels often have',
    searches: ['columns'],
    fits: (column) => likelyLabelName.test(column.name) && column.isGrouped?.(),
  },
  {
    name: 'a few values at one end',
    searches: ['columns'],
    fits: (column, { required }) =>
      required && (column.isFirst === true || column.isLast) && column.isGrouped?.(),
    // Small whole numbers in the first column are as often a feature as a label.
    doubts: ({ isFirst }) => isFirst,
  },
  {
    name: 'last',
    searches: ['columns'],
    fits: ({ isLast }, { required }) => required && isLast,
  },
];

// A measurement looks like any feature, so nothing would show that a mere guess was wrong.
const measurementRules: readonly LabelRule[] = [
  {
    name: 'named as a target',
    searches: ['columns', 'rows', 'sheet'],
    fits: (line) => targetName.test(line.name) && !line.isMereWord?.() && !line.isCoordinate?.(),
  },
  {
    name: 'last, as its format prescribes',
    searches: ['columns'],
    fits: ({ isLast }, { labelLast }) => labelLast && isLast,
  },
  {
    name: 'the only named numbers',
    searches: ['columns', 'sheet'],
    fits: (column) => column.standsOut?.(),
  },
];

/** The places that the first fitting rule finds. It is sure only of a single one, if that. */
export function* findLabels(
  places: readonly number[],
  candidateAt: (place: number) => LabelCandidate,
  circumstances: Circumstances,
): Steps<{ found: number[]; isSure: boolean }> {
  const rules = circumstances.measurement ? measurementRules : labelRules;
  for (const rule of rules.filter(({ searches }) => searches.includes(circumstances.search))) {
    const found: number[] = [];
    yield* eachIndex(places.length, 32, (k) => {
      if (rule.fits(candidateAt(places[k]), circumstances)) found.push(places[k]);
    });
    if (found.length > 0)
      return { found, isSure: found.length === 1 && !rule.doubts?.(candidateAt(found[0])) };
  }
  return { found: [], isSure: false };
}
