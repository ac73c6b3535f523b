// A table's rows in the form that suits its columns: lists of numbers, texts, or records of both.
import type { ClassifierInput, ClassifierOptions } from 'fisher-sketch';
import { type Column, numberIn } from './table.js';

interface Samples {
  samples: (rows: number[]) => ClassifierInput;
  options: ClassifierOptions;
  description: string;
}

export function samplesOf(numbers: Column[], texts: Column[]): Samples {
  if (texts.length === 0)
    return {
      samples: (rows) => rows.map((i) => numbers.map(({ cells }) => numberIn(cells[i]))),
      options: { featureNames: numbers.map(({ name }) => name) },
      description: `${numbers.length} features`,
    };
  if (texts.length === 1 && numbers.length === 0)
    return {
      samples: (rows) => rows.map((i) => texts[0].cells[i]),
      options: {},
      description: `the texts of ${texts[0].name}`,
    };
  const columns = [...numbers, ...texts];
  if (new Set(columns.map(({ name }) => name)).size < columns.length)
    throw new Error('Two columns have the same name.');
  const kindAt = (j: number): 'number' | 'text' => (j < numbers.length ? 'number' : 'text');
  return {
    samples: (rows) =>
      rows.map((i) => Object.fromEntries(columns.map(({ name, cells }) => [name, cells[i]]))),
    options: { fields: Object.fromEntries(columns.map(({ name }, j) => [name, kindAt(j)])) },
    description: `${columns.length} columns`,
  };
}
