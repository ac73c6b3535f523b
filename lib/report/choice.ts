// What the self-tuning classifier chose, in plain words.
import { recipeNamed } from '../features/registry.js';
import type { ClassifierChoice } from '../methods/classifier/train.js';

const boundaries: Record<ClassifierChoice['kernel'], string> = {
  linear: 'the boundaries between classes are straight',
  rbf: 'the boundaries between classes are curved',
};

export function choiceInWords({ preprocess, kernel }: ClassifierChoice): {
  preprocess: string;
  kernel: string;
} {
  return { preprocess: recipeNamed(preprocess).summary, kernel: boundaries[kernel] };
}
