import type { EncodedLabels } from '../core/labels.js';
import type { FieldKind } from '../data/field-kinds.js';
import type { CheckedRows } from '../data/row-forms.js';
import { fieldsIn, originOf } from '../features/columns.js';
import type { LearntStage } from '../features/stage.js';
import type { FeatureWeights } from './feature-weights.js';
import type { Flags, Values } from './flags.js';
import type { Method, MethodSettings } from './method.js';

/** What `info` and `train` say of a model, beside its features and classes. */
export interface Description {
  /** How many columns it takes, or how many words it knows. */
  features: number;
  readsTexts?: boolean;
  /** For a model that must be given records, and takes no matrix. */
  fields?: Record<string, FieldKind>;
  json: Record<string, unknown>;
  facts: [name: string, value: string | number][];
  notes?: string[];
}

/** What a model's first stage says of the samples that it takes. */
export function describeSamples(
  stages: readonly LearntStage[],
): Pick<Description, 'readsTexts' | 'fields'> {
  const { isText, isMixed } = originOf(stages);
  return { readsTexts: isText, fields: isMixed ? fieldsIn(stages) : undefined };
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
