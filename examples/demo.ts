// Trains a mail filter, and then times both backends. Run it with: npm run demo
import { backendInfo, type DenseMatrix, fitRfda, type RfdaModel } from 'fisher-sketch';
import { loadMail } from './mail.js';

/** Column k of the projection weighs each word for class k. A rare word's weight seldom counts. */
function tellingWords(
  { projection: { cols, data }, mean }: RfdaModel,
  words: string[],
  k: number,
): string[] {
  return words
    .map((word, j) => ({ word, weight: data[j * cols + k] * Math.sqrt(mean[j]) }))
    .sort((a, b) => b.weight - a.weight)
    .slice(0, 8)
    .map(({ word }) => word);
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

const { name, blas, instructionSet, threads } = backendInfo();
console.log(
  `Backend:  ${name} (${[blas, instructionSet, `${threads} threads`].filter(Boolean).join(', ')})`,
);

const { train, test, words } = loadMail();
console.log(
  `Mail:     ${train.X.rows} messages to train on and ${test.X.rows} held out, ${words.length} words`,
);

const model = await fitRfda(train.X, train.y);
const { solver, seconds } = model.report;
console.log(`Solver:   ${solver}, ${seconds.toFixed(3)} s`);
console.log(
  `Accuracy: ${(100 * (await model.score(test.X, test.y))).toFixed(1)}% of the held-out messages`,
);
console.log('\nThe most telling words');
model.classes.forEach((label, k) => {
  console.log(`  ${String(label).padEnd(9)} ${tellingWords(model, words, k).join(', ')}`);
});

const { X, y } = noisyClasses(400, 40_000, 5);
console.log(`\nBoth backends on a dense ${X.rows}×${X.cols} matrix`);
for (const backend of ['native', 'js'] as const) {
  const { report } = await fitRfda(X, y, { backend });
  console.log(`  ${backend.padEnd(9)} ${report.seconds.toFixed(3)} s (${report.solver})`);
}
