// Every kind of model that fitClassifier can give for a matrix, each with data that suits it.
import { deepCounts, heavyTails, ripples, spectra } from '../support/curves.js';
import { blobs } from '../support/generate.js';

const halves = ({ X, y }) => ({
  X: X.slice(0, 60),
  y: y.slice(0, 60),
  test: { X: X.slice(60), y: y.slice(60) },
});
const rows = 160;
const signed = () => halves(blobs({ rows, cols: 30, separation: 0.7 }));
const positive = () => {
  const { X, y } = blobs({ rows, cols: 30, separation: 0.7 });
  return halves({ X: X.map((row) => row.map((value) => Math.exp(value / 3))), y });
};

const bases = {
  none: [signed, { preprocess: 'none' }],
  pareto: [signed, { preprocess: 'pareto' }],
  standardize: [signed, { preprocess: 'standardize' }],
  root: [positive, { preprocess: 'root' }],
  tfidf: [positive, { preprocess: 'tfidf' }],
  ranks: [() => halves(heavyTails({ rows })), { representation: 'ranks' }],
  logs: [() => halves(deepCounts({ rows })), { representation: 'logs' }],
  slopes: [() => halves(spectra({ rows })), { representation: 'slopes' }],
  shapes: [() => halves(ripples({ rows })), { representation: 'shapes' }],
};
const maps = { linear: { kernel: 'linear' }, rbf: { kernel: 'rbf' }, hinge: { loss: 'hinge' } };

export const candidates = Object.entries(bases).flatMap(([base, [data, options]]) =>
  Object.entries(maps).map(([map, more]) => ({
    name: `${base}, ${map}`,
    data,
    options: { representation: 'columns', ...options, ...more },
  })),
);
