export const fieldKinds = ['number', 'category', 'text', 'date', 'ignored'] as const;
export type FieldKind = (typeof fieldKinds)[number];
