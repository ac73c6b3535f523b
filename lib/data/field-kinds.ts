export const fieldKinds = ['number', 'category', 'text', 'date', 'ignored'] as const;

/** What a field of records is taken for. A list of strings is a `'category'`. */
export type FieldKind = (typeof fieldKinds)[number];
