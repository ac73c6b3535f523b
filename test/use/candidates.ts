// Every kind of model that fitClassifier can give for a matrix, each with data that suits it.
import { deepCounts, heavyTails, ripples, spectra } from '../support/curves.js';
import { blobs } from '../support/generate.js';

const halves = ({ X, y }) => ({
  X: X.slice(0, 60),
  y: y.slice(0, 60),
  test: { X: X.slice(60), y: y.slice(60) },
});
const rows = 160;
const signed = (seed) => halves(blobs({ rows, seed, cols: 30, separation: 0.7 }));
const positive = (seed) => {
  const { X, y } = blobs({ rows, seed, cols: 30, separation: 0.7 });
  return halves({ X: X.map((row) => row.map((value) => Math.exp(value / 3))), y });
};

const bases = {
  none: [signed, { preprocess: 'none' }],
  pareto: [signed, { preprocess: 'pareto' }],
  standardize: [signed, { preprocess: 'standardize' }],
  root: [positive, { preprocess: 'root' }],
  tfidf: [positive, { preprocess: 'tfidf' }],
  ranks: [(seed) => halves(heavyTails({ rows, seed })), { representation: 'ranks' }],
  logs: [(seed) => halves(deepCounts({ rows, seed })), { representation: 'logs' }],
  slopes: [(seed) => halves(spectra({ rows, seed })), { representation: 'slopes' }],
  shapes: [(seed) => halves(ripples({ rows, seed })), { representation: 'shapes' }],
};
const maps = { linear: { kernel: 'linear' }, rbf: { kernel: 'rbf' }, hinge: { loss: 'hinge' } };

export const candidates = Object.entries(bases).flatMap(([base, [data, options]]) =>
  Object.entries(maps).map(([map, more]) => ({
    name: `${base}, ${map}`,
    data,
    options: { representation: 'columns', ...options, ...more },
  })),
);

/** The share of familiarities that are under a level. */
export const shareUnder = (shares, level = 0.05) =>
  shares.filter((share) => share < level).length / shares.length;
