// What a file must hold for a model of records.
import type { FieldKind } from '../../data/field-kinds.js';
import type { Layout } from '../../files/layout/layout.js';
import type { ModelInputs } from '../../files/read-job.js';

/** The fields that are not ignored. A category's values come from the features named `field=value`. */
function trainedFields(
  kinds: Record<string, FieldKind>,
  featureNames: readonly string[],
): NonNullable<ModelInputs['fields']> {
  const fields = new Map(
    Object.entries(kinds)
      .filter(([, kind]) => kind !== 'ignored')
      .map(([name, kind]) => [
        name,
        { kind, categories: kind === 'category' ? ([] as string[]) : undefined },
      ]),
  );
  for (const feature of featureNames)
    // The field's own name may have the sign too.
    for (const { index } of feature.matchAll(/=/g))
      fields.get(feature.slice(0, index))?.categories?.push(feature.slice(index + 1));
  return fields;
}

export function recordInputs(
  kinds: Record<string, FieldKind>,
  featureNames: readonly string[] | undefined,
  { fieldNames, numberedFields }: Layout,
): Omit<ModelInputs, 'layout'> {
  const fields = trainedFields(kinds, featureNames ?? []);
  return {
    fields,
    cols: fieldNames?.length ?? fields.size,
    featureNames: numberedFields ? undefined : [...fields.keys()],
    toleratesAbsent: true,
  };
}
