// What a model learns from, in words. The command prints it too, so it loads no plotting code.
import type { FieldKind } from '../data/field-kinds.js';
import { isAllNumbers } from '../data/records/schema.js';
import { type TaskModel, taskOf } from '../tasks/registry.js';

function knowsOnlyWords(model: TaskModel): boolean {
  return 'choice' in model && model.choice.representation !== 'pieces';
}

/** Undefined for the columns of a matrix and for plain words, which are as their scaling makes them. */
export function inputsInWords(model: TaskModel): string | undefined {
  const { readsTexts, fields } = taskOf(model)?.describe(model) ?? {};
  if (fields && !isAllNumbers({ kinds: Object.values(fields) }))
    return 'each field according to its kind';
  return readsTexts && !knowsOnlyWords(model)
    ? 'words, pairs of words and runs of letters'
    : undefined;
}

/** How many features a model has, and what they are. */
export function featureCount(model: TaskModel): { count: number; noun: string } {
  const { features = 0, readsTexts } = taskOf(model)?.describe(model) ?? {};
  const terms = knowsOnlyWords(model) ? 'words' : 'words and pairs';
  return { count: features, noun: readsTexts ? terms : 'features' };
}

/** The kinds of a model's fields, unless they are all numbers. */
export function mixedFields(model: TaskModel): Record<string, FieldKind> | undefined {
  const fields = 'fields' in model ? model.fields : undefined;
  return fields && Object.values(fields).some((kind) => kind !== 'number') ? fields : undefined;
}
