// What the self-tuning classifier chose, in plain words.
import type { ClassifierChoice } from '../methods/classifier/train.js';

const preprocessing: Record<ClassifierChoice['preprocess'], string> = {
  none: 'values are used as they are',
  pareto: 'each feature is divided by the square root of its spread',
  root: 'square roots are taken, which tames large values',
  tfidf: 'square roots are taken, rare features count more, and rows are scaled to one length',
  standardize: 'each feature is divided by its spread',
};
const boundaries: Record<ClassifierChoice['kernel'], string> = {
  linear: 'the boundaries between classes are straight',
  rbf: 'the boundaries between classes are curved',
};

export function choiceInWords({ preprocess, kernel }: ClassifierChoice): {
  preprocess: string;
  kernel: string;
} {
  return { preprocess: preprocessing[preprocess], kernel: boundaries[kernel] };
}
