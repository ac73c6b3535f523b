import type { EncodedLabels } from '../core/labels.js';
import type { FieldKind } from '../data/field-kinds.js';
import type { CheckedRows } from '../data/row-forms.js';
import { fieldsIn, originOf, schemaIn } from '../features/columns.js';
import type { LearntStage } from '../features/stage.js';
import type { FeatureWeights } from './feature-weights.js';
import type { Flags, Values } from './flags.js';
import type { Method, MethodSettings } from './method.js';

/** What `info` and `train` say of a model, beside its features and classes. */
export interface Description {
  /** How many columns it takes, or how many words it knows. */
  features: number;
  readsTexts?: boolean;
  /** For a model that must be given records: a matrix could not hold its fields, or would have gaps for its marks. */
  fields?: Record<string, FieldKind>;
  /** The fields that are 0 where a record lacks them. */
  marks?: string[];
  json: Record<string, unknown>;
  facts: [name: string, value: string | number][];
  notes?: string[];
}

/** What a model's first stage says of the samples that it takes. */
export function describeSamples(
  stages: readonly LearntStage[],
): Pick<Description, 'readsTexts' | 'fields' | 'marks'> {
  const { isText, isMixed } = originOf(stages);
  const schema = schemaIn(stages);
  const marks = schema?.marks.map((f) => schema.names[f]) ?? [];
  return {
    readsTexts: isText,
    fields: isMixed || marks.length > 0 ? fieldsIn(stages) : undefined,
    marks,
  };
}

/** A method, with all that `evaluateModel`, batches, workers and the command need. List it in tasks/registry.ts. */
export interface Task<
  Model extends { kind: string },
  Settings extends MethodSettings = MethodSettings,
  Rows extends CheckedRows = CheckedRows,
  Y = EncodedLabels,
> extends Method<Model, Settings, Rows, Y> {
  /** Its options on the command line. Tasks may share a flag's name. */
  flags: Flags;
  /** For flags that are not named as their options are. */
  fromFlags?(values: Values): Values;
  describe(model: Model): Description;
  /** What the command says after a fit. */
  warnings?(model: Model): string[];
  /** For a model that is linear in its features. */
  weights?(model: Model): Pick<FeatureWeights, 'weights'> & Partial<FeatureWeights>;
  /** For a model with `transform`: how many directions it has. */
  directions?(model: Model): number;
  /** Whether it holds rows out to tune itself. If not, a batch job's groups are passed over. */
  usesGroups?(settings: Settings): boolean;
}
