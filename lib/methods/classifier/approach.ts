// Which representation and which loss a call means.
import { invalidArgument } from '../../core/errors.js';
import { isRecordTable } from '../../data/records/table.js';
import { type AnyRows, areTexts } from '../../data/row-forms.js';
import { type DerivedName, derivedNames, type Representation } from '../../features/columns.js';
import type { Loss } from './losses.js';
import type { ClassifierSettings } from './options.js';
import { requireSuited } from '../tuned/options.js';

export interface Approach {
  representation: Representation;
  loss: Loss;
  isBasic: boolean;
  /** The representation, if it is derived from the columns; or `'auto'` if the search may try such. */
  derived?: 'auto' | DerivedName;
}

const unlessAuto = <T>(value: T | 'auto' | undefined): T | undefined =>
  value === 'auto' ? undefined : value;

/** Whether what is not named is to be as in the basic search. */
function staysBasic(settings: ClassifierSettings): boolean {
  const { search, representation, loss, fields, preprocess, kernel, lambda } = settings;
  const named = [preprocess, kernel, lambda].filter((value) => value !== undefined);
  // A model's `choice` names all three, and leaves out the basic representation and loss.
  const isChoice = named.length === 3 && !named.includes('auto');
  const asksForMore = [search, representation, loss, fields].some((value) => value !== undefined);
  return search === 'basic' || isChoice || (named.length > 0 && !asksForMore);
}

export function approachFor(X: AnyRows, settings: ClassifierSettings): Approach {
  const isBasic = staysBasic(settings);
  const isText = areTexts(X);
  const hasTexts = isText || (isRecordTable(X) && X.schema.kinds.includes('text'));
  const isRbf = settings.kernel === 'rbf';
  const loss = unlessAuto(settings.loss) ?? (hasTexts && !isBasic && !isRbf ? 'hinge' : 'squared');
  if (loss === 'hinge' && isRbf)
    throw invalidArgument(
      "loss: 'hinge' has straight boundaries only. Leave out kernel: 'rbf', or the loss.",
    );
  const usual = !isText ? 'columns' : loss === 'hinge' && !isBasic ? 'pieces' : 'words';
  const named = unlessAuto(settings.representation);
  const representation = named ?? usual;
  requireSuited(representation, X);
  const isFree = !named && !isBasic && loss === 'squared' && !isText && !isRecordTable(X);
  return {
    representation,
    loss,
    isBasic,
    derived: isFree ? 'auto' : derivedNames.find((name) => name === named),
  };
}

/** What `choice` says of an approach, beside what the search chose: only what is not as in the basic search. */
export function unlessBasic({
  representation,
  loss,
}: Approach): Partial<Pick<Approach, 'representation' | 'loss'>> {
  return {
    ...(representation === 'pieces' && { representation }),
    ...(loss === 'hinge' && { loss }),
  };
}
