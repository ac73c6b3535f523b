import type { ModelFeatures } from '../predict/names/named-rows.js';
import { featuresIn, originOf, schemaIn } from './columns.js';
import type { LearntStage } from './stage.js';

/** What new samples are matched against, for a model with these stages. */
export function featuresTakenBy(stages: readonly LearntStage[]): ModelFeatures {
  const { isText, isMixed } = originOf(stages);
  const schema = schemaIn(stages);
  // Only a matrix has the features for its columns.
  const featureNames = isText || isMixed ? undefined : featuresIn(stages)?.names;
  if (!schema) return { featureNames, toleratesAbsent: true };
  const { names, kinds } = schema;
  const marks = new Set(schema.marks);
  const keys = {
    all: names.filter((_, f) => kinds[f] !== 'ignored' && !marks.has(f)),
    numbers: names.filter((_, f) => kinds[f] === 'number'),
  };
  return { featureNames, toleratesAbsent: true, keys };
}
