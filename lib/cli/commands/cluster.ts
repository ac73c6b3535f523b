import { percent } from '../../core/printable.js';
import { type Flags, seedFlag, sketchFlags } from '../../methods/flags.js';
import { clusterSubspaces, readClusterOptions } from '../../methods/subspace/cluster.js';
import { clusteringError } from '../../methods/subspace/clustering-error.js';
import type { Command } from '../command.js';
import { loadData, readingHelp } from '../data.js';
import { asUsage, optionsFor } from '../flags.js';
import { reportFlag, writeReport } from '../outputs.js';
import { rowsOutFlag, writeRows } from '../rows.js';

const flags: Flags = {
  clusters: { value: 'K', help: 'how many subspaces to look for', required: true },
  method: { value: 'NAME', help: 'omp (default), ssc or tsc' },
  neighbors: { value: 'N', help: 'the links of each row (default: 5 for omp, 4 for tsc)' },
  alpha: { value: 'X', help: 'ssc: the weight of the fit (default: 20)' },
  outliers: { help: 'ssc: allow a few large errors in each row' },
  removeComponents: { value: 'N', help: 'leading singular directions to drop first' },
  ...sketchFlags,
  seed: seedFlag,
};

export const cluster: Command = {
  name: 'cluster',
  summary: 'group the rows by the subspaces that they lie near, as CSV',
  arguments: { '<data>': 'a file or folder; labels, if it has any, only measure the result' },
  flags: {
    'Output:': { out: rowsOutFlag, report: reportFlag },
    'Clustering:': flags,
    ...readingHelp,
  },
  examples: ['cluster faces/ --clusters 4 --out clusters.csv --report clusters.html'],

  async run([path = ''], values, session) {
    const options = asUsage(() => readClusterOptions(optionsFor(flags, values)));
    const data = await loadData(path, values, session, { labelUse: 'optional' });
    const clustering = await clusterSubspaces(data.X, { ...options, ...session.call });
    const { labels, report } = clustering;
    if (!report.converged)
      session.note('Warning: the spectral step stopped short of its tolerance.');
    const error = data.y && clusteringError(data.y, labels);
    if (error !== undefined) session.note(`Clustering error against the labels: ${percent(error)}`);
    await writeRows(
      { columns: ['cluster'], count: labels.length, row: (i) => [labels[i]] },
      data.ids,
      values,
      session,
    );
    const findings = {
      ...clustering,
      name: data.name,
      method: options.method ?? 'omp',
      truth: data.y,
      error,
    };
    await writeReport(
      async () => (await import('../../report/cluster-page.js')).clusterPage(findings),
      values,
      session,
    );
  },
};
