// Each line offers a value of `preprocess`, and makes its stages known to stored models.
export { none } from './none.js';
export { pareto } from './pareto.js';
export { root } from './root.js';
export { tfidf } from './tfidf.js';
export { standardize } from './standardize.js';
