// h5wasm runs on a thread of its own: its calls block, and a damaged file can make it loop or abort.
import { on } from 'node:events';
import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Worker } from 'node:worker_threads';
import { type FisherSketchError, messageOf, tooLarge } from '../../core/errors.js';
import { hasRoomForThread } from '../../platform/address-space.js';
import { installation, unbundleRemedy } from '../../platform/installation.js';
import { badFile } from '../file-errors.js';
import type { Source } from '../source.js';
import type { Answer, Failure, Request } from './hdf5-messages.js';

export type Ask = (request: Request) => Promise<unknown>;

// No sound file makes one request last nearly as long.
const patience = { milliseconds: 15_000, perByte: 1e-3, most: 600_000 };

export function damagedHdf5(file: string, reason: string): FisherSketchError {
  return badFile(file, `the HDF5 data is cut off or damaged (${reason}). Copy it again.`);
}

function explain(file: string, { kind, detail }: Failure): FisherSketchError {
  if (kind === 'damaged') return damagedHdf5(file, detail);
  const problems = {
    'no library':
      'this is HDF5 data, and reading it needs the package h5wasm. Install it with: npm install h5wasm',
    'no filter': `it is compressed with ${detail ?? ''}, which is not read. Save it with compression='gzip'.`,
    'other file': 'it keeps values in another file, which is not opened. Save it as one file.',
  };
  return badFile(file, problems[kind]);
}

/** HDF5 is read out of order, so a pipe or gzipped bytes are first copied to a file. */
async function withPlainFile<Result>(
  source: Source,
  use: (path: string) => Promise<Result>,
): Promise<Result> {
  if (source.path !== undefined) return use(source.path);
  const folder = await mkdtemp(join(tmpdir(), 'fisher-sketch-'));
  try {
    const path = join(folder, 'unpacked.h5');
    await pipeline(source.chunks(), createWriteStream(path));
    return await use(path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Lends a way to ask about the file, one request at a time. */
export function withHdf5Thread<Result>(
  source: Source,
  signal: AbortSignal | undefined,
  use: (ask: Ask) => Promise<Result>,
): Promise<Result> {
  const program = installation()?.hdf5Program;
  if (!program)
    throw badFile(
      source.name,
      `this is HDF5 data, and the package was bundled without its reader. ${unbundleRemedy}`,
    );
  if (!hasRoomForThread())
    throw tooLarge(
      `Reading ${source.name} needs a thread, and there is no room for one. Raise ulimit -v.`,
    );
  return withPlainFile(source, async (path) => {
    signal?.throwIfAborted();
    // Its output is kept from the terminal.
    const worker = new Worker(program, {
      workerData: path,
      execArgv: [],
      stdout: true,
      stderr: true,
    });
    const answers = on(worker, 'message', { signal });
    worker.once('exit', () => void answers.return?.());
    const wait = Math.min(patience.most, patience.milliseconds + patience.perByte * source.size);
    async function nextValue(): Promise<unknown> {
      // If our own thread was busy for that long, the answer is waiting, and gets one turn to arrive.
      let lastTurn: NodeJS.Immediate | undefined;
      const watchdog = setTimeout(
        () => (lastTurn = setImmediate(() => void worker.terminate())),
        wait,
      );
      const next = await answers
        .next()
        .catch((error: unknown) => {
          signal?.throwIfAborted();
          throw damagedHdf5(source.name, messageOf(error));
        })
        .finally(() => {
          clearTimeout(watchdog);
          clearImmediate(lastTurn);
        });
      if (next.done) throw damagedHdf5(source.name, 'the library gave no answer');
      const [answer] = next.value as Answer[];
      if (answer.failure) throw explain(source.name, answer.failure);
      return answer.value;
    }
    try {
      // Deno drops a message that finds no listener, so the thread speaks first.
      await nextValue();
      return await use((request) => {
        worker.postMessage(request);
        return nextValue();
      });
    } finally {
      await worker.terminate();
      await answers.return?.();
    }
  });
}
