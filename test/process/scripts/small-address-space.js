// Under a ulimit: fits several models at once, and prints how each call ended.
import { backendInfo, configure, fitRfda, selectFeatures } from 'fisher-sketch';
import { dataSet } from './common.js';

// More threads than there are buffers for.
configure({ threads: 4 });
const { X, y } = dataSet(300, 2000);
const small = dataSet(6, 10);
const codeOf = (error) => error.code ?? String(error);
const fit = async () => (await fitRfda(X, y)).score(X, y);
const fits = await Promise.all([fit(), fit()].map((score) => score.catch(codeOf)));
const lpsvm = await selectFeatures(small.X, small.y, { method: 'lpsvm', count: 2 }).then(
  () => 'solved',
  codeOf,
);
console.log(JSON.stringify({ backend: backendInfo().name, fits, lpsvm }));
