// The option `fields`, which makes features of columns that are not numbers.
import * as is from '../core/checks.js';
import { argumentError } from '../core/errors.js';
import { type Check, isRecord } from '../core/options.js';
import { type FieldKind, fieldKinds } from '../data/field-kinds.js';

export interface WantedFields {
  /** Every column of categories, texts or dates is taken, and not only the named ones. */
  takesAll: boolean;
  named: [column: string, kind: FieldKind][];
}

const forms = `"auto", or columns with their kinds (${fieldKinds.join(', ')}), as in "plan=category,subject=text"`;

function parseFields(text: string, name: string): WantedFields {
  const items = text.split(',').map((item) => item.trim());
  const named = items
    .filter((item) => item !== 'auto')
    .map((item): [string, FieldKind] => {
      const equals = item.lastIndexOf('=');
      const kind = fieldKinds.find((each) => each === item.slice(equals + 1).trim());
      if (equals < 1 || !kind) throw argumentError(name, forms, item);
      return [item.slice(0, equals).trim(), kind];
    });
  return { takesAll: items.includes('auto'), named };
}

export const wantedFields: Check<WantedFields> = (value, name) => {
  if (typeof value === 'string') return parseFields(value, name);
  if (!isRecord(value)) throw argumentError(name, forms, value);
  const kindOf = is.oneOf(...fieldKinds);
  return {
    takesAll: false,
    named: Object.entries(value).map(([column, kind]) => [
      column,
      kindOf(kind, `${name}.${column}`),
    ]),
  };
};
