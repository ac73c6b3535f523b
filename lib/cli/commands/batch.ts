import { dirname, resolve } from 'node:path';
import { asCompleted } from '../../batch/as-completed.js';
import { type FileJob, runFileJob } from '../../batch/file-job.js';
import { readManifest } from '../../batch/manifest.js';
import { type SubmitResult, submitTraining } from '../../batch/queue/submit.js';
import { Tally } from '../../batch/tally.js';
import { asError, planBatch } from '../../batch/train-batch.js';
import { FisherSketchError } from '../../core/errors.js';
import type { Command } from '../command.js';
import { refuseFlags } from '../flags.js';
import { concurrencyOf, queueFlags, queueOf } from '../queue-flags.js';
import type { Session } from '../session.js';

function runHere(
  jobs: FileJob[],
  folder: string,
  concurrency: number | undefined,
  { call: { backend }, signal }: Session,
): AsyncGenerator<SubmitResult> {
  const { admission, ...pacing } = planBatch({ backend, concurrency });
  const locate = (path: string): Promise<string> => Promise.resolve(resolve(folder, path));
  const run = (job: FileJob, stop: AbortSignal): Promise<SubmitResult> =>
    runFileJob(job, locate, admission, { backend, signal: stop }).then(
      (outcome) => ({ id: job.id, out: job.out, ...outcome }),
      (error: unknown) => ({ id: job.id, error: asError(error) }),
    );
  return asCompleted(jobs, run, { ...pacing, signal }, admission.bell);
}

function lineFor(result: SubmitResult): object {
  if (!result.error)
    return {
      id: result.id,
      status: result.skipped ? 'skipped' : 'trained',
      out: result.out,
      converged: result.converged,
      note: result.note,
    };
  const { error } = result;
  return {
    id: result.id,
    status: 'failed',
    error: {
      code: error instanceof FisherSketchError ? error.code : undefined,
      message: error.message,
    },
  };
}

/** In the shortest unit of time that holds a whole job. */
function rateOf(jobs: number, seconds: number): string {
  const perSecond = jobs / seconds;
  const [unit, length] =
    perSecond >= 1 ? ['a second', 1] : perSecond >= 1 / 60 ? ['a minute', 60] : ['an hour', 3600];
  return `${Number((perSecond * length).toPrecision(3))} jobs ${unit}`;
}

export const batch: Command = {
  name: 'batch',
  summary: 'train many models, here or on the workers of a queue',
  arguments: {
    '<manifest>': 'one JSON job a line: id, data, out, and perhaps task, read and options',
  },
  flags: {
    'Batch:': {
      concurrency: { value: 'N', help: 'the most jobs under way at once' },
      ...queueFlags,
    },
  },
  examples: ['batch jobs.jsonl', 'batch jobs.jsonl --redis redis://queue:6379'],

  async run([path = ''], values, session) {
    const concurrency = concurrencyOf(values);
    const isLocal = values.redis === undefined;
    if (isLocal) refuseFlags(values, ['queue'], 'without --redis');
    else
      refuseFlags(
        values,
        ['backend', 'threads', 'memoryLimit'],
        'with --redis, since each worker has its own',
      );
    const queue = isLocal ? undefined : queueOf(values);
    const folder = dirname(resolve(path));
    const jobs = await readManifest(path, folder);
    const { signal, call } = session;
    const results = queue
      ? submitTraining(jobs, { ...queue, concurrency, signal })
      : runHere(jobs, folder, concurrency, session);
    const started = performance.now();
    const rate = (done: number): string => rateOf(done, (performance.now() - started) / 1000);
    const tally = new Tally(jobs, ({ done, failed, fraction }) => {
      const failures = failed > 0 ? `, ${failed} failed` : '';
      call.onProgress?.({
        stage: `${done} of ${jobs.length} jobs${failures}, ${rate(done)}`,
        fraction,
      });
    });
    call.onProgress?.({ stage: `0 of ${jobs.length} jobs`, fraction: 0 });
    for await (const result of results) {
      await session.write(`${JSON.stringify(lineFor(result))}\n`);
      tally.count(result);
    }
    const { done, failed } = tally.progress;
    const failures = failed > 0 ? `, and ${failed} failed` : '';
    const pace = done > 0 ? ` That was ${rate(done)}.` : '';
    session.note(`${done - failed} of ${done} jobs have their model${failures}.${pace}`);
    if (failed > 0) process.exitCode = 1;
  },
};
