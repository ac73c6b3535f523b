// Chooses a reader, and joins what it finds with the labels and with a model's features.
import { stat } from 'node:fs/promises';
import { FisherSketchError } from '../core/errors.js';
import { badFile, explainSystemError, option } from './file-errors.js';
import { detectFormat } from './formats/detect.js';
import { limitedOptions } from './formats/format.js';
import { formats } from './formats/list.js';
import { isMulanFile } from './formats/mulan.js';
import type { DatasetFormat } from './formats/names.js';
import { settleGaps } from './gaps.js';
import { withoutAddon } from './io-call.js';
import { readLabelFile } from './layout/label-file.js';
import { type Layout, repeatedOptions } from './layout/layout.js';
import { matchFeatures } from './layout/match-features.js';
import type { Contents, FoundDataset, ReadJob } from './read-job.js';
import type { ReadSettings } from './read-options.js';
import { openSource } from './source.js';

export type Purpose = Partial<Pick<ReadJob, 'labelUse' | 'training' | 'mayStayOnDisk' | 'locate'>>;

interface ReadFile {
  dataset: FoundDataset;
  layout: Layout;
}

function requireApplicable(options: ReadSettings, format: DatasetFormat, path: string): void {
  const { obeys, takesMulanLabels } = formats[format];
  const unfit = limitedOptions.find((name) => {
    const value = name === 'label' && options.labels ? undefined : options[name];
    return (Array.isArray(value) ? value.length > 0 : value) && !obeys.includes(name);
  });
  const name = isMulanFile(options.labels) && !takesMulanLabels ? 'labels' : unfit;
  if (!name) return;
  const message = `This ${option(name)} does not apply to ${path}, which is read as ${format}. Leave it out.`;
  throw new FisherSketchError('INVALID_ARGUMENT', message);
}

async function chooseReader(
  path: string,
  job: ReadJob,
): Promise<{ format: DatasetFormat; read: (job: ReadJob) => Promise<Contents> }> {
  const { readFolder } = formats.images;
  if (readFolder && (await stat(await job.locate(path))).isDirectory())
    return { format: 'images', read: (job) => readFolder(path, job) };
  const source = await openSource(path, job);
  const format = job.options.format ?? (await detectFormat(source, job.options.encoding));
  return { format, read: (job) => formats[format].read(source, job) };
}

function requireUsable({ X, y }: Contents, { cols = X.cols }: ReadSettings, path: string): void {
  if (X.cols === 0) {
    const problem = `no column is left to be a feature. Check ${option('delimiter')} and ${option('label')}.`;
    throw badFile(path, problem);
  }
  if (X.cols !== cols)
    throw badFile(path, `it has ${X.cols} features, not as many as ${option('cols')} says.`);
  if (y && y.length !== X.rows)
    throw badFile(path, `it has ${y.length} labels for ${X.rows} rows. Save one label a row.`);
}

async function readJoined(path: string, given: ReadSettings, job: ReadJob): Promise<ReadFile> {
  const { options, training, notes } = job;
  const { format, read } = await chooseReader(path, job);
  requireApplicable(given, format, path);
  const { labels, label } = options;
  const separate = isMulanFile(labels) ? undefined : labels;
  const labelFile = separate === undefined ? undefined : await readLabelFile(separate, job);
  // Beside a file of labels, `label` names a column of that file.
  const besideLabels = labelFile && {
    options: {
      ...options,
      label: undefined,
      groups: labelFile.hasGroups ? undefined : options.groups,
    },
    labelsNamed: typeof label === 'string' ? label : undefined,
    labelledIds: labelFile.ids,
  };
  let contents = await read({ ...job, ...besideLabels });
  if (contents.X.rows === 0)
    throw badFile(path, 'there are no rows of data. Check that the file was saved whole.');
  if (labelFile) contents = { ...contents, ...(await labelFile.labelsFor(contents)) };
  if (options.groups !== undefined && !contents.groups)
    throw badFile(path, `it has no column for ${option('groups')}. Put one in a table of labels.`);
  await job.backend.perform(settleGaps(contents, path, job));
  if (training) contents = await matchFeatures(contents, path, training, job);
  requireUsable(contents, options, path);
  const { layout, ...found } = contents;
  delete found.firstGap;
  return {
    dataset: { ...found, format, notes: [...new Set(notes)] },
    layout: {
      ...repeatedOptions(options),
      ...layout,
      textLabels: typeof found.y?.[0] === 'string' || undefined,
      labelNames: found.labelNames,
      imageWidth: found.image?.width,
      imageHeight: found.image?.height,
    },
  };
}

/** `readDataset` for checked options, with the layout that it found. */
export function readFile(
  path: string,
  given: ReadSettings,
  { labelUse = 'required', locate = (each) => Promise.resolve(each), ...purpose }: Purpose = {},
): Promise<ReadFile> {
  const options = { ...repeatedOptions(purpose.training?.layout), ...given };
  return withoutAddon(given, async (backend) => {
    backend.progress.enter('reading', 1);
    try {
      return await readJoined(path, given, {
        options,
        backend,
        labelUse,
        locate,
        ...purpose,
        notes: [],
      });
    } catch (error) {
      throw explainSystemError(error, 'read', path);
    }
  });
}
