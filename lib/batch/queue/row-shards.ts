// A fit to files that each hold some of the rows. Each worker gathers an accumulator, and these are merged.
import { type Backend, withBackend } from '../../backend/backend.js';
import { tolerate } from '../../core/errors.js';
import { trainingLabels } from '../../core/encode-labels.js';
import { requireOneEach } from '../../core/options.js';
import { priorsFor } from '../../data/priors.js';
import { loadModel } from '../../files/model-file.js';
import type { FileMatrix } from '../../files/open-matrix.js';
import { type FitSettings, fitToSums } from '../../methods/accumulator/fit.js';
import { Accumulator } from '../../methods/accumulator/model.js';
import { requireRoomFor } from '../../methods/accumulator/memory.js';
import type { RunningSums } from '../../methods/accumulator/state.js';
import { checkingShare } from '../../methods/method.js';
import { RfdaModel } from '../../methods/rfda/model.js';
import type { Cluster, ClusterUse } from './cluster.js';
import { mismatchedFile, writeCodes } from './exchange.js';

/** The sums of all shards. Their classes are the codes. */
async function gatherShards(
  backend: Backend,
  cluster: Cluster,
  shards: readonly FileMatrix[],
  codes: Int32Array,
): Promise<RunningSums | undefined> {
  const starts = [0];
  for (const [k, { rows }] of shards.entries()) starts.push(starts[k] + rows);
  const [all, call] = [new Accumulator(), { backend: backend.name, signal: backend.signal }];
  await cluster.run(backend, {
    name: 'rows',
    shards,
    writeInput: (k, path) => writeCodes(backend, path, codes.subarray(starts[k], starts[k + 1])),
    async takeResult(k, path) {
      const part = await loadModel(path, call).catch(tolerate('BAD_MODEL'));
      if (part?.kind !== 'accumulator' || part.count !== shards[k].rows) throw mismatchedFile(path);
      await all.merge(part, call);
    },
  });
  return Accumulator.stateOf(all);
}

export function fitRowShards(
  shards: readonly FileMatrix[],
  y: unknown,
  settings: FitSettings,
  withCluster: ClusterUse,
): Promise<RfdaModel> {
  const [rows, { cols }] = [shards.reduce((sum, shard) => sum + shard.rows, 0), shards[0]];
  return withBackend(settings, async (backend) => {
    backend.progress.enter('checking', checkingShare);
    const labels = await backend.perform(trainingLabels(y, rows));
    // What is wrong with the call should not wait for the workers.
    requireRoomFor(cols);
    priorsFor(labels, settings.priors);
    requireOneEach(settings.featureNames, 'featureNames', cols, 'columns');
    backend.progress.enter('gram', 0.98);
    const sums = await withCluster((cluster) =>
      gatherShards(backend, cluster, shards, labels.codes),
    );
    const named = sums && { ...sums, classes: labels.classes };
    const state = await backend.progress.within(1, () => fitToSums(backend, named, settings));
    return new RfdaModel(state, settings.backend);
  });
}
