// The Bayes classifier of the package natural. It brings many dependencies, so only a benchmark installs it.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

interface Bayes {
  addDocument(text: string, label: string): void;
  train(): void;
  classify(text: string): string;
}

export interface TextTask {
  train: string[];
  labels: number[];
  test: string[];
}

const version = 'natural@8.2.6';
const folder = fileURLToPath(new URL('../../.cache/natural', import.meta.url));

export function installNatural(): void {
  if (!existsSync(join(folder, 'node_modules/natural')))
    execFileSync('npm', ['install', '--prefix', folder, '--ignore-scripts', '--silent', version]);
}

/** `path` is a JSON file of a `TextTask`. */
export function classifyTexts(path: string): { seconds: number; result: number[] } {
  const { train, labels, test } = JSON.parse(readFileSync(path, 'utf8')) as TextTask;
  const { BayesClassifier } = createRequire(join(folder, 'index.js'))(
    'natural/lib/natural/classifiers',
  ) as { BayesClassifier: new () => Bayes };
  const started = performance.now();
  const model = new BayesClassifier();
  train.forEach((text, i) => {
    model.addDocument(text, String(labels[i]));
  });
  model.train();
  const result = test.map((text) => Number(model.classify(text)));
  return { seconds: (performance.now() - started) / 1000, result };
}
