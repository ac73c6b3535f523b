import { type ChildProcessByStdio, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, closeSync, openSync, readSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import type { Data, DenseValues, IndexArray } from '../dist/core/matrix.js';
import { installFor } from './install.js';

type Sendable = DenseValues | IndexArray;

/** The first Python that has the module, if one does. Each on the path is tried, since aeon may want its own. */
export function foundPythonWith(module: string): string | undefined {
  const folders = new Set([...(process.env.PATH ?? '').split(delimiter), '/usr/bin']);
  return [...folders]
    .map((folder) => join(folder, 'python3'))
    .find((python) => spawnSync(python, ['-c', `import ${module}`]).status === 0);
}

/** The same, installing the module if none has it. */
export function pythonWith(module: string): string {
  let found = foundPythonWith(module);
  if (found === undefined) {
    installFor('bench');
    found = foundPythonWith(module);
  }
  if (found === undefined)
    throw new Error(`No Python has ${module}. Install it, and run this again.`);
  return found;
}

interface Answer {
  seconds: number;
  result: Float64Array;
}

/** A Python process that keeps our data in its own memory, and times the functions in peers/. */
export class PythonPeer {
  readonly #process: ChildProcessByStdio<Writable, Readable, null>;
  readonly #replies: AsyncIterator<string, unknown>;
  readonly #folder = mkdtempSync(join(tmpdir(), 'fisher-bench-'));

  /** `threads` limits its BLAS, which otherwise uses every core. */
  constructor(python = pythonWith('scipy'), threads?: number) {
    // These would hold the peer's OpenBLAS to slower kernels than it can choose for itself.
    const env = {
      ...process.env,
      OPENBLAS_CORETYPE: undefined,
      OPENBLAS_L2_SIZE: undefined,
      ...(threads && { OPENBLAS_NUM_THREADS: String(threads) }),
    };
    const server = fileURLToPath(new URL('peers/server.py', import.meta.url));
    this.#process = spawn(python, ['-B', server], { env, stdio: ['pipe', 'pipe', 'inherit'] });
    this.#replies = createInterface({ input: this.#process.stdout })[Symbol.asyncIterator]();
  }

  /** Stores an array under a name, which `call` can pass as `{ ref: name }`. */
  async send(name: string, array: Sendable, shape = [array.length]): Promise<void> {
    const dtype = array.constructor.name.replace('Array', '').toLowerCase();
    await this.#write(`${JSON.stringify({ store: name, dtype, shape })}\n`);
    for (let at = 0; at < array.byteLength; at += 2 ** 28) {
      await this.#write(
        new Uint8Array(
          array.buffer,
          array.byteOffset + at,
          Math.min(2 ** 28, array.byteLength - at),
        ),
      );
    }
    await this.#reply();
  }

  async sendMatrix(name: string, x: Data): Promise<void> {
    if (!('indptr' in x)) return this.send(name, x.data, [x.rows, x.cols]);
    for (const part of ['data', 'indices', 'indptr'] as const)
      await this.send(`${name}.${part}`, x[part]);
    await this.#write(`${JSON.stringify({ assemble: name, shape: [x.rows, x.cols] })}\n`);
    await this.#reply();
  }

  /** Times `module.function` from peers/. Its result, a number or an array, comes back flat. */
  call(target: string, ...args: unknown[]): Promise<Answer> {
    return this.callInto(undefined, target, ...args);
  }

  /** `call` that reuses an array for the result, so as to leave no garbage for whoever runs next. */
  async callInto(
    into: Float64Array | undefined,
    target: string,
    ...args: unknown[]
  ): Promise<Answer> {
    const out = join(this.#folder, 'result');
    await this.#write(`${JSON.stringify({ call: target, args, out })}\n`);
    const { seconds } = (await this.#reply()) as { seconds: number };
    const length = statSync(out).size / 8;
    const result = into?.length === length ? into : new Float64Array(length);
    const file = openSync(out, 'r');
    readSync(file, result);
    closeSync(file);
    // A file that stayed would be written to disk during the next run.
    rmSync(out);
    return { seconds, result };
  }

  async close(): Promise<void> {
    this.#process.stdin.end();
    if (this.#process.exitCode === null) await once(this.#process, 'exit');
    rmSync(this.#folder, { recursive: true });
  }

  async #write(chunk: string | Uint8Array): Promise<void> {
    if (!this.#process.stdin.write(chunk)) await once(this.#process.stdin, 'drain');
  }

  async #reply(): Promise<unknown> {
    const line = await this.#replies.next();
    if (line.done) throw new Error('The Python peer has stopped.');
    return JSON.parse(line.value);
  }
}

export async function withPeer<Result>(
  use: (peer: PythonPeer) => Promise<Result>,
  python?: string,
): Promise<Result> {
  const peer = new PythonPeer(python);
  try {
    return await use(peer);
  } finally {
    await peer.close();
  }
}
