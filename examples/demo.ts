// Trains a mail filter, and then times the backends. Run it with: npm run demo
import { backendInfo, type DenseMatrix, fitClassifier, fitRfda } from 'fisher-sketch';
import { loadMail } from './mail.js';

const { train, test } = loadMail();
const model = await fitClassifier(train.texts, train.labels);
const accuracy = await model.score(test.texts, test.labels);

console.log(
  `Mail:     ${train.texts.length} messages, learnt in ${model.report.seconds.toFixed(1)} s`,
);
console.log(`Accuracy: ${(100 * accuracy).toFixed(2)}% of ${test.texts.length} held-out messages`);
console.log('\nThe most telling words and pairs of words');
// The model also weighs punctuation and numbers, which say little to a reader.
const isWords = (name: string): boolean => /^\p{L}+( \p{L}+)?$/u.test(name);
for (const label of model.classes) {
  const words = model
    .topFeatures(100, { label })
    .map(({ name = '' }) => name)
    .filter(isWords)
    .slice(0, 8);
  console.log(`  ${label.padEnd(9)} ${words.join(', ')}`);
}

function noisyClasses(
  rows: number,
  cols: number,
  classes: number,
): { X: DenseMatrix; y: number[] } {
  const y = Array.from({ length: rows }, (_, i) => i % classes);
  const data = new Float64Array(rows * cols);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++)
      data[i * cols + j] = Math.random() + (j % classes === y[i] ? 0.05 : 0);
  }
  return { X: { rows, cols, data }, y };
}

const { X, y } = noisyClasses(400, 40_000, 5);
console.log(`\nThe backends on a dense ${X.rows}×${X.cols} matrix`);
const { blas, instructionSet, threads } = backendInfo();
for (const backend of ['native', 'wasm', 'js'] as const) {
  const { report } = await fitRfda(X, y, { backend });
  const detail = backend === 'native' ? ` (${blas}, ${instructionSet}, ${threads} threads)` : '';
  console.log(`  ${backend.padEnd(9)} ${report.seconds.toFixed(3)} s${detail}`);
}
