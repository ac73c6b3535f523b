// One pass over one shard. The pass and its result travel as files; Redis holds only their names.
import { type CallOptions, withBackend } from '../../backend/backend.js';
import { requireMemory } from '../../backend/memory.js';
import * as is from '../../core/checks.js';
import { argumentError, hasCode, notFinite } from '../../core/errors.js';
import { readOptions } from '../../core/options.js';
import { filePath } from '../../files/file-errors.js';
import { saveModel } from '../../files/model-file.js';
import { type FileMatrix, openMatrix } from '../../files/open-matrix.js';
import { Accumulator } from '../../methods/accumulator/model.js';
import { readCodes, readPass, writeResult } from './exchange.js';
import type { Root } from './root.js';

/** Paths from the root. */
export interface ShardJob {
  id: string;
  shard: string;
  pass: string;
}

/** Where the result of the pass in this file goes. */
export function resultPathOf(passPath: string): string {
  return `${passPath}.result`;
}

async function openJob(payload: unknown, root: Root): Promise<{ x: FileMatrix; passPath: string }> {
  const job = readOptions(payload ?? null, { id: is.text, shard: filePath, pass: filePath }, 'job');
  const passPath = filePath(job.pass, 'job.pass');
  return { x: await openMatrix(await root.locate(filePath(job.shard, 'job.shard'))), passPath };
}

/** For a shard of rows. Its result is the file of an accumulator, whose classes are the labels' codes. */
export async function runRowsJob(payload: unknown, root: Root, call: CallOptions): Promise<null> {
  const { x, passPath } = await openJob(payload, root);
  const codes = await withBackend({ backend: call.backend }, async (backend) =>
    readCodes(backend, await root.locate(passPath), x.rows),
  );
  const rows = new Accumulator();
  await rows.add(x, codes, call).catch((error: unknown) => {
    throw hasCode(error, 'NOT_FINITE') ? notFinite(`${x.path}: ${error.message}`) : error;
  });
  await saveModel(rows, await root.locate(resultPathOf(passPath)));
  return null;
}

/** For a shard of columns. */
export async function runShardJob(payload: unknown, root: Root, call: CallOptions): Promise<null> {
  const { x, passPath } = await openJob(payload, root);
  return withBackend(call, async (backend) => {
    const pass = await readPass(backend, await root.locate(passPath), x);
    if (pass.kind === 'columnGram')
      throw argumentError("The pass's kind", 'one that adds up over columns', pass.kind);
    const width = pass.kind === 'rowGram' ? x.rows : (pass.sketch?.size ?? pass.operand?.cols ?? 0);
    requireMemory(
      x.bufferBytes() + 16 * x.rows * width,
      'This pass over a shard',
      'Use a worker with more memory',
    );
    backend.progress.enter(pass.kind, 1);
    await writeResult(
      backend,
      await root.locate(resultPathOf(passPath)),
      await x.runPass(backend, pass),
    );
    return null;
  });
}
