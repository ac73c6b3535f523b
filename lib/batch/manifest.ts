import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { describe, messageOf } from '../core/errors.js';
import { badFile, explainSystemError } from '../files/file-errors.js';
import { checkFileJob, type FileJob } from './file-job.js';

const faultsShown = 10;

function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  return new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[mark] ?? 'utf-8', {
    fatal: true,
  }).decode(bytes);
}

/**
 * Reads and checks a whole manifest, one job a line, and names every bad line at once. Paths
 * are compared as if they started from `folder`.
 */
export async function readManifest(path: string, folder: string): Promise<FileJob[]> {
  const text = await readFile(path)
    .then(decode)
    .catch((error: unknown) => {
      throw error instanceof TypeError
        ? badFile(path, 'this is not UTF-8 text. Save it as that.')
        : explainSystemError(error, 'read', path);
    });
  const jobs: FileJob[] = [];
  const faults: string[] = [];
  const uses = new Map<string, number>();
  for (const [index, line] of text.split(/\r\n|\r|\n/).entries()) {
    if (line.trim() === '') continue;
    try {
      const job = checkFileJob(JSON.parse(line));
      const out = resolve(folder, job.out);
      const inputs = [job.data, job.read?.labels ?? job.data].map((input) =>
        resolve(folder, input),
      );
      for (const input of inputs) uses.set(`read ${input}`, index + 1);
      const clashes = [
        [`id ${job.id}`, `The id ${describe(job.id)} is also on`],
        [`write ${out}`, 'Its out is also written by'],
        [`read ${out}`, 'Its out is read by'],
        ...inputs.map((input) => [`write ${input}`, 'Its data is overwritten by']),
      ];
      for (const [key, problem] of clashes)
        if (uses.has(key)) throw new Error(`${problem} line ${uses.get(key) ?? 0}.`);
      uses.set(`id ${job.id}`, index + 1).set(`write ${out}`, index + 1);
      jobs.push(job);
    } catch (error) {
      faults.push(
        `Line ${index + 1}: ${error instanceof SyntaxError ? 'This is not one JSON object.' : messageOf(error)}`,
      );
    }
  }
  if (faults.length === 0) return jobs;
  const more = faults.length > faultsShown ? ` And ${faults.length - faultsShown} more lines.` : '';
  throw badFile(path, `no job was run. ${faults.slice(0, faultsShown).join(' ')}${more}`);
}
