// Finds the fields of a model of records among a table's columns.
import { shapeMismatch } from '../../core/errors.js';
import { absentAmong } from '../../predict/names/match.js';
import { apartFrom, pairNames } from '../../predict/names/pair-names.js';
import type { ModelInputs, ReadJob } from '../read-job.js';
import { nameOrNumber } from './columns.js';
import { numberFieldsAt } from './field-columns.js';
import { listenerFor } from './match-features.js';
import type { Columns, Field } from './table-shape.js';

/** The fields in the columns at `places`, with the model's names and kinds. */
export function matchFields(
  columns: Columns,
  places: readonly number[],
  training: ModelInputs,
  { notes }: ReadJob,
): Field[] {
  const { fields = new Map<string, never>(), featureNames, layout } = training;
  const written = places.flatMap((place) => {
    const title = nameOrNumber(columns, place);
    const names = fields.has(title) ? [title] : numberFieldsAt(columns, place);
    return names.map((name) => ({ name, place }));
  });
  let names: readonly string[];
  if (columns.names && featureNames) {
    const pairing = pairNames(
      written.map(({ name }) => name),
      featureNames,
    );
    if (pairing.respelt.length > 0)
      notes.push(`The fields were matched to the model's by name${apartFrom(pairing)}`);
    names = written.map(({ name }) => pairing.partners.get(name) ?? name);
    // A file with none of the fields is the wrong file, even if all are marks.
    const implied = names.some((name) => fields.has(name)) ? (training.marks ?? []) : [];
    absentAmong([...names, ...implied], training, listenerFor(columns.file, notes));
  } else {
    names = layout.fieldNames ?? [...fields.keys()];
    if (featureNames) notes.push("The columns have no names, and were taken in the model's order.");
    if (written.length !== names.length)
      throw shapeMismatch(
        `${columns.file} has ${written.length} fields, but the model was trained on ${names.length}. Pass the same columns, in the same order.`,
      );
  }
  return written.map(({ place }, k) => ({
    name: names[k],
    place,
    // What is left of a longer vector is read as its numbers are.
    kind: fields.get(names[k])?.kind ?? (columns.vectors?.has(place) ? 'number' : 'ignored'),
  }));
}
