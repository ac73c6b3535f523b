// Which representation and which loss a call means.
import { argumentError, invalidArgument } from '../../core/errors.js';
import { isRecordTable } from '../../data/records/table.js';
import { type AnyRows, areTexts } from '../../data/row-forms.js';
import type { Representation } from '../../features/columns.js';
import type { ClassifierSettings, Loss } from './options.js';

export interface Approach {
  representation: Representation;
  loss: Loss;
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
  const representation = unlessAuto(settings.representation) ?? usual;
  if (isText !== (representation === 'columns')) return { representation, loss };
  const expected = isText ? "'words' or 'pieces' for texts" : "'columns' where X is not texts";
  throw argumentError('representation', expected, representation, 'Leave it out.');
}

/** As `choice` names it: only where it is not that of the basic search. */
export function unlessBasic({ representation, loss }: Approach): Partial<Approach> {
  return {
    ...(representation === 'pieces' && { representation }),
    ...(loss === 'hinge' && { loss }),
  };
}
