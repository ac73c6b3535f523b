// The files that --out, --report and --predictions name.
import { access, constants, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { writeAtomically } from '../files/atomic-write.js';
import { badFile, explainSystemError } from '../files/file-errors.js';
import type { Values } from '../methods/flags.js';
import { type Page, renderPage } from '../report/page.js';
import { fileFlag, UsageError } from './flags.js';
import type { Session } from './session.js';

export const reportFlag = fileFlag('also write an HTML report');

async function identityOf(path: string): Promise<string> {
  const stats = await stat(path, { bigint: true }).catch(() => undefined);
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : resolve(path);
}

/** Finds a bad name for one before the work is done, and keeps them off the inputs. */
export async function checkOutputs(args: (string | undefined)[], values: Values): Promise<void> {
  const isPath = (value: unknown): value is string => typeof value === 'string';
  const inputs = [...args, values.labels, values.model].filter(isPath);
  const taken = new Set(await Promise.all(inputs.map(identityOf)));
  for (const path of [values.out, values.report, values.predictions].filter(isPath)) {
    if (taken.size === taken.add(await identityOf(path)).size)
      throw new UsageError(
        `${path} is named twice, and would be overwritten. Choose another name.`,
      );
    const stats = await stat(path).catch(() => undefined);
    if (stats?.isDirectory()) throw badFile(path, 'this is a folder. Name a file to write.');
    await access(stats && !stats.isFile() ? path : dirname(path), constants.W_OK).catch(
      (error: unknown) => {
        throw explainSystemError(error, 'write', path);
      },
    );
  }
}

/** Makes the page and writes it, if --report asks for it. */
export async function writeReport(
  page: () => Promise<Page>,
  { report }: Values,
  session: Session,
): Promise<void> {
  if (typeof report !== 'string') return;
  await writeAtomically(report, [renderPage(await page())], session.signal);
  session.note(`Wrote the report to ${report}.`);
}
