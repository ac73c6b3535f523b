// What pandas and Hugging Face note in a Parquet file. Notes that cannot be understood are passed over.
import { isList, isRecord } from '../../../core/options.js';
import type { Footer } from './footer.js';

function parseOrNothing(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

export interface PandasIndex {
  /** The fields that hold its levels. */
  names: string[];
  /** An index of evenly spaced numbers is not stored. */
  range?: { start: number; step: number; rows: number };
}

const mostIndexBytes = 2 ** 14;

export function pandasIndex({ metadata }: Footer): PandasIndex {
  // The rest of the note describes every column, and may take many megabytes.
  const key = '"index_columns":';
  const note = metadata.get('pandas');
  const at = note?.indexOf(key) ?? -1;
  if (!note || at < 0) return { names: [] };
  const after = note.toString('utf8', at + key.length, at + mostIndexBytes);
  const levels = parseOrNothing(/^\s*\[(?:"(?:[^"\\]|\\.)*"|[^"\]])*\]/.exec(after)?.[0] ?? '');
  if (!Array.isArray(levels)) return { names: [] };
  const names = levels.filter((level) => typeof level === 'string');
  const { name, start, stop, step } = isRecord(levels[0]) ? levels[0] : {};
  if (typeof start !== 'number' || typeof stop !== 'number' || typeof step !== 'number')
    return { names };
  const onlyCounts = (name ?? null) === null && start === 0 && step === 1;
  const range = { start, step, rows: Math.ceil((stop - start) / step) };
  return onlyCounts ? { names } : { names, range };
}

function memberOf(value: unknown, key: string): unknown {
  return isRecord(value) ? value[key] : undefined;
}

/** The names of the classes, for each field that holds their numbers or lists of those. */
export function huggingFaceClasses({ metadata }: Footer): Map<string, string[]> {
  const note = metadata.get('huggingface');
  const all = note?.includes('ClassLabel') ? parseOrNothing(note.toString()) : undefined;
  const features = memberOf(memberOf(all, 'info'), 'features');
  const classes = new Map<string, string[]>();
  for (const [field, type] of Object.entries(isRecord(features) ? features : {})) {
    const item = isList(type) ? type[0] : (memberOf(type, 'feature') ?? type);
    const names = memberOf(item, 'names');
    if (memberOf(item, '_type') === 'ClassLabel' && Array.isArray(names))
      classes.set(field, names.map(String));
  }
  return classes;
}
