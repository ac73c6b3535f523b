// Checks the samples of a fit that takes texts and objects too.
import type { Plan } from '../backend/kernel.js';
import { argumentError, invalidArgument } from '../core/errors.js';
import type { Data } from '../core/matrix.js';
import { requirePaneled } from '../operator/blocks.js';
import { ExternalMatrix } from '../operator/external.js';
import type { InputMatrix } from '../operator/open.js';
import { type GivenKinds, isAllNumbers, placesOf, schemaOf } from './records/schema.js';
import { type RecordTable, tableReader } from './records/table.js';
import {
  type AnyRows,
  formOf,
  readGappyMatrix,
  type ReadRows,
  type RowForms,
} from './row-forms.js';
import { checkTexts } from './texts.js';

function* readRecords(
  records: unknown[],
  names?: string[],
  kinds?: GivenKinds,
  weights?: Float64Array,
): Plan<ReadRows<Data | RecordTable>> {
  const schema = yield* schemaOf(records, names, kinds, weights);
  if (schema.names.length > 0 && schema.kinds.every((kind) => kind === 'ignored'))
    throw invalidArgument(
      'Every field of X is ignored, or looks like an id. Give the kinds of those to use in fields (--fields).',
    );
  // What a record of weight 0 holds need not suit the kinds.
  const readable = weights ? records.map((record, i) => (weights[i] === 0 ? {} : record)) : records;
  const table = yield* tableReader(schema)(readable);
  if (!isAllNumbers(schema)) return { X: table, schema };
  const featureNames = placesOf(schema, 'number').map((f) => schema.names[f]);
  return { X: table.numbers, featureNames, schema };
}

/** Texts and objects, beside the matrices that `readNumbers` takes. */
export function samplesOr<Numbers extends InputMatrix>(
  readNumbers: (X: unknown) => Plan<Numbers>,
): RowForms<Numbers | Data | readonly string[] | RecordTable> {
  return {
    takesAnySamples: true,
    *read(X, names, kinds, weights) {
      const form = formOf(X);
      if (form === 'objects') return yield* readRecords(X as unknown[], names, kinds, weights);
      if (kinds) throw invalidArgument('fields is for objects, and X has none. Leave it out.');
      if (!form) return { X: yield* readNumbers(X), featureNames: names };
      if (!names) return { X: yield* checkTexts(X as unknown[]) };
      const expected = 'left out for texts, whose features are their words';
      throw argumentError('featureNames', expected, names);
    },
  };
}

export const anySamples: RowForms<AnyRows> = {
  ...samplesOr(function* (X) {
    return X instanceof ExternalMatrix ? requirePaneled(X) : yield* readGappyMatrix(X);
  }),
  takesGaps: true,
  takesFiles: true,
};
