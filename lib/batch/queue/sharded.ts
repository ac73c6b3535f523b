import { setMaxListeners } from 'node:events';
import { chmod, mkdtemp, rm, stat } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { copyOf, transpose } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import { argumentError, shapeMismatch, tooLarge } from '../../core/errors.js';
import type { Labels } from '../../core/labels.js';
import { maxDimension, rowRange, setIdentity, zeros } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import { explainSystemError, filePath } from '../../files/file-errors.js';
import { type FileMatrix, openMatrix } from '../../files/open-matrix.js';
import { fitRfda } from '../../methods/rfda/fit.js';
import type { RfdaModel } from '../../methods/rfda/model.js';
import { readRfdaOptions, rfdaChecks, type RfdaOptions } from '../../methods/rfda/options.js';
import { ExternalMatrix } from '../../operator/external.js';
import type { Pass, PassResult } from '../../operator/pass.js';
import { addColumnBlock, emptyResult, passOnColumns } from '../../operator/pass.js';
import { QueueClient } from './client.js';
import { readResult, writePass } from './exchange.js';
import { queueChecks, type QueueOptions, reachServer } from './redis.js';
import { Root } from './root.js';
import { resultPathOf, type ShardJob } from './shard-job.js';

/** The options of `fitSharded`: those of `fitRfda`, and where the workers are. */
export interface ShardedOptions extends QueueOptions, Omit<RfdaOptions, 'weights'> {
  /** The workers' root, as this machine sees it. */
  root: string;
}

interface Cluster {
  client: QueueClient;
  root: Root;
  /** A folder below the root for the files of this fit. */
  scratch: string;
}

/** Blocks of columns in files that workers read. A pass is one job for each. */
class ShardedMatrix extends ExternalMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly itemBytes: number;
  readonly #shards: FileMatrix[];
  readonly #starts = [0];
  readonly #cluster: Cluster;
  #passes = 0;

  constructor(shards: FileMatrix[], cluster: Cluster) {
    super();
    for (const [k, { cols }] of shards.entries()) this.#starts.push(this.#starts[k] + cols);
    this.rows = shards[0].rows;
    this.cols = this.#starts[shards.length];
    this.itemBytes = shards[0].itemBytes;
    this.#shards = shards;
    this.#cluster = cluster;
  }

  /** One shard's Gram matrix, as read and as decoded. */
  bufferBytes(): number {
    return 16 * Math.min(this.rows, this.cols) ** 2;
  }

  async runPass(backend: Backend, pass: Pass): Promise<PassResult> {
    if (pass.kind === 'columnGram') return this.#columnGram(backend, pass);
    const stop = new AbortController();
    const signal = backend.signal ? AbortSignal.any([backend.signal, stop.signal]) : stop.signal;
    setMaxListeners(0, signal);
    const number = this.#passes++;
    const jobs = this.#shards.map((_, k) =>
      this.#dispatch(backend, pass, k, `pass-${number}-shard-${k}`, signal),
    );
    // One failure stops the rest, which may be waiting for a worker.
    const settled = Promise.all(
      jobs.map((job) =>
        job.catch((error: unknown) => {
          stop.abort(error);
        }),
      ),
    );
    try {
      const total = emptyResult(pass, this);
      // In the order of the shards, so that the bits do not depend on which worker is quicker.
      for (const [k, shard] of this.#shards.entries()) {
        const path = await jobs[k];
        await shard.requireUnchanged();
        await addColumnBlock(
          backend,
          total,
          await readResult(backend, resultPathOf(path), shard, total.means.length > 0),
          this.#starts[k],
        );
        await Promise.all([rm(path), rm(resultPathOf(path))]);
        backend.progress.advance((k + 1) / jobs.length);
      }
      return total;
    } finally {
      stop.abort();
      await settled;
    }
  }

  async #dispatch(
    backend: Backend,
    pass: Pass,
    k: number,
    id: string,
    signal: AbortSignal,
  ): Promise<string> {
    const { client, root, scratch } = this.#cluster;
    const path = join(scratch, id);
    await writePass(backend, path, passOnColumns(pass, this.#starts[k], this.#starts[k + 1]));
    const job: ShardJob = {
      id,
      shard: relative(root.path, this.#shards[k].path),
      pass: relative(root.path, path),
    };
    await client.run('pass', job, signal);
    return path;
  }

  /** AᵀA is no sum over blocks of columns, so it is built from Aᵀ(AI), some columns at a time. */
  async #columnGram(backend: Backend, pass: Pass): Promise<PassResult> {
    const total = emptyResult(pass, this);
    const step = Math.max(16, Math.floor(2 ** 23 / this.rows));
    for (let first = 0; first < this.cols; first += step) {
      const identity = setIdentity(zeros(this.cols, Math.min(step, this.cols - first)), first);
      const { byRow } = await this.runPass(backend, { ...pass, kind: 'times', operand: identity });
      const { byColumn } = await this.runPass(backend, {
        ...pass,
        kind: 'transposeTimes',
        operand: byRow,
      });
      await copyOf(
        backend,
        await transpose(backend, byColumn),
        rowRange(total.byColumn, first, first + identity.cols),
      );
    }
    return total;
  }
}

async function openShards(paths: unknown, root: Root): Promise<FileMatrix[]> {
  const shards: FileMatrix[] = [];
  for (const path of is.listOf(filePath)(paths, 'paths'))
    shards.push(await openMatrix(await root.locate(path)));
  if (shards.length === 0) throw argumentError('paths', 'at least one NPY file', paths);
  const odd = shards.find(({ rows }) => rows !== shards[0].rows);
  if (odd) {
    throw shapeMismatch(
      `${odd.path} has ${odd.rows} rows, and ${shards[0].path} has ${shards[0].rows}. Each shard must hold some columns of all the rows.`,
    );
  }
  if (shards.reduce((sum, { cols }) => sum + cols, 0) <= maxDimension) return shards;
  throw tooLarge(`The shards have more than ${maxDimension} columns together. Use fewer.`);
}

/**
 * Fits one RFDA model to data that is split by columns, with the passes run by workers.
 *
 * @param paths - NPY files below the root, in the order of their columns. Each has all n rows.
 * @param y - n labels.
 * @example
 * const connection = 'redis://queue:6379';
 * const model = await fitSharded(['left.npy', 'right.npy'], y, { connection, root: '/mnt/shared' });
 * @throws `INVALID_ARGUMENT`, `SHAPE_MISMATCH` or `NOT_FINITE` for bad data or options;
 * `TOO_LARGE` beyond the memory limit; `BAD_FILE` for a bad shard; `QUEUE_UNAVAILABLE` without Redis.
 */
export async function fitSharded(
  paths: readonly string[],
  y: Labels,
  options: ShardedOptions,
): Promise<RfdaModel> {
  const checked = readOptions(options, { ...rfdaChecks, ...queueChecks, root: filePath });
  const root = await Root.open(checked.root);
  const fitOptions = Object.fromEntries(
    Object.entries(options).filter(([name]) => name in rfdaChecks),
  );
  readRfdaOptions(fitOptions);
  const shards = await openShards(paths, root);
  const client = await QueueClient.open(await reachServer(checked));
  let scratch: string | undefined;
  try {
    scratch = await mkdtemp(join(root.path, '.fisher-sketch-'));
    // Workers may run as other users. mkdtemp lets in only this one.
    await chmod(scratch, (await stat(root.path)).mode & 0o7777);
    return await fitRfda(new ShardedMatrix(shards, { client, root, scratch }), y, fitOptions);
  } catch (error) {
    throw explainSystemError(error, 'write', root.path);
  } finally {
    await client.close();
    if (scratch) await rm(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
