import { copyOf, transpose } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { rowRange, setIdentity, zeros } from '../../core/matrix.js';
import type { FileMatrix } from '../../files/open-matrix.js';
import { ExternalMatrix } from '../../operator/external.js';
import type { Pass, PassResult } from '../../operator/pass.js';
import { addColumnBlock, emptyResult, passOnColumns } from '../../operator/pass.js';
import type { Cluster } from './cluster.js';
import { readResult, writePass } from './exchange.js';

/** Blocks of columns in files that workers read. A pass is one job for each. */
export class ShardedMatrix extends ExternalMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly itemBytes: number;
  readonly #shards: FileMatrix[];
  readonly #starts = [0];
  readonly #cluster: Cluster;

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
    const [shards, starts, total] = [this.#shards, this.#starts, emptyResult(pass, this)];
    await this.#cluster.run(backend, {
      name: 'pass',
      shards,
      writeInput: (k, path) =>
        writePass(backend, path, passOnColumns(pass, starts[k], starts[k + 1])),
      async takeResult(k, path) {
        const part = await readResult(backend, path, shards[k], total.means.length > 0);
        await addColumnBlock(backend, total, part, starts[k]);
      },
    });
    return total;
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
