// What a sharded fit needs of the workers, however its data is split.
import { setMaxListeners } from 'node:events';
import { chmod, mkdtemp, rm, stat } from 'node:fs/promises';
import { join, relative } from 'node:path';
import type { Backend } from '../../backend/backend.js';
import { explainSystemError } from '../../files/file-errors.js';
import type { FileMatrix } from '../../files/open-matrix.js';
import { type JobName, QueueClient } from './client.js';
import type { Server } from './redis.js';
import type { Root } from './root.js';
import { resultPathOf, type ShardJob } from './shard-job.js';

/** One job for each shard. */
export interface Round {
  name: JobName;
  shards: readonly FileMatrix[];
  /** Writes what shard k's job starts from. */
  writeInput(k: number, path: string): Promise<void>;
  /** Is called in the order of the shards, so that the bits do not depend on which worker is quicker. */
  takeResult(k: number, path: string): Promise<void>;
}

/** Connects, runs `use`, and tidies up. */
export type ClusterUse = <Result>(use: (cluster: Cluster) => Promise<Result>) => Promise<Result>;

export class Cluster {
  readonly #client: QueueClient;
  readonly #root: Root;
  /** A folder below the root for the files of this fit. */
  readonly #scratch: string;
  #rounds = 0;

  static async during<Result>(
    server: Server,
    root: Root,
    use: (cluster: Cluster) => Promise<Result>,
  ): Promise<Result> {
    const client = await QueueClient.open(server);
    let scratch: string | undefined;
    try {
      scratch = await mkdtemp(join(root.path, '.fisher-sketch-'));
      // Workers may run as other users. mkdtemp lets in only this one.
      await chmod(scratch, (await stat(root.path)).mode & 0o7777);
      return await use(new Cluster(client, root, scratch));
    } catch (error) {
      throw explainSystemError(error, 'write', root.path);
    } finally {
      await client.close();
      if (scratch) await rm(scratch, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  private constructor(client: QueueClient, root: Root, scratch: string) {
    this.#client = client;
    this.#root = root;
    this.#scratch = scratch;
  }

  async run(backend: Backend, round: Round): Promise<void> {
    const stop = new AbortController();
    const signal = backend.signal ? AbortSignal.any([backend.signal, stop.signal]) : stop.signal;
    setMaxListeners(0, signal);
    const number = this.#rounds++;
    const jobs = round.shards.map((_, k) =>
      this.#dispatch(round, k, `pass-${number}-shard-${k}`, signal),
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
      for (const [k, shard] of round.shards.entries()) {
        const path = await jobs[k];
        await shard.requireUnchanged();
        await round.takeResult(k, resultPathOf(path));
        await Promise.all([rm(path), rm(resultPathOf(path))]);
        backend.progress.advance((k + 1) / jobs.length);
      }
    } finally {
      stop.abort();
      await settled;
    }
  }

  async #dispatch(round: Round, k: number, id: string, signal: AbortSignal): Promise<string> {
    const path = join(this.#scratch, id);
    await round.writeInput(k, path);
    const [shard, pass] = [round.shards[k].path, path].map((each) =>
      relative(this.#root.path, each),
    );
    await this.#client.run(round.name, { id, shard, pass } satisfies ShardJob, signal);
    return path;
  }
}
