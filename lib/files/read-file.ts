// Chooses a reader, and joins what it finds with the labels and with a model's features.
import { stat } from 'node:fs/promises';
import { describe, hasCode, invalidArgument, tolerate } from '../core/errors.js';
import { asRecords } from './as-records.js';
import { badFile, explainSystemError, option } from './file-errors.js';
import { formatOfFile, formatOfFolder } from './formats/detect.js';
import { filesBelow } from './formats/folder.js';
import { limitedOptions } from './formats/format.js';
import { describeFolders, formats } from './formats/list.js';
import { isMulanFile } from './formats/mulan.js';
import type { DatasetFormat } from './formats/names.js';
import { settleGaps } from './gaps.js';
import { inMemory } from './in-memory.js';
import { withoutAddon } from './io-call.js';
import { numberRepeats } from './layout/gene-names.js';
import { readLabelFile } from './layout/label-file.js';
import { type Layout, repeatedOptions } from './layout/layout.js';
import { matchFeatures } from './layout/match-features.js';
import { noteSuspects } from './layout/suspects.js';
import { requireWeights } from './layout/weight-values.js';
import type { Contents, FoundDataset, ModelInputs, ReadJob } from './read-job.js';
import type { ReadSettings } from './read-options.js';
import { openSource } from './source.js';
import { requireLabelCount } from './layout/label-values.js';

export type Purpose = Partial<Pick<ReadJob, 'labelUse' | 'training' | 'mayStayOnDisk' | 'locate'>>;

interface ReadFile {
  dataset: FoundDataset;
  layout: Layout;
  /** For a model: the share of its importance that is on features which the file lacks. */
  absentShare?: number;
}

function requireApplicable(options: ReadSettings, format: DatasetFormat, path: string): void {
  const { obeys, takesMulanLabels } = formats[format];
  const unfit = limitedOptions.find((name) => {
    const value = name === 'label' && options.labels ? undefined : options[name];
    return (Array.isArray(value) ? value.length > 0 : value) && !obeys.includes(name);
  });
  const reshaping = (['transpose', 'long', 'cols'] as const).find((name) => options[name]);
  if (options.fields && reshaping)
    throw invalidArgument(
      `This ${option(reshaping)} does not go with ${option('fields')}, which takes each row as a sample and each column as a field. Leave one out.`,
    );
  const hasWorkbook = format === 'xlsx' || /\.xls[xm]$/i.test(options.labels ?? '');
  const needless = options.sheet !== undefined && !hasWorkbook ? 'sheet' : unfit;
  const name = isMulanFile(options.labels) && !takesMulanLabels ? 'labels' : needless;
  if (!name) return;
  throw invalidArgument(
    `This ${option(name)} does not apply to ${path}, which is read as ${format}. Leave it out.`,
  );
}

async function chooseReader(
  path: string,
  job: ReadJob,
): Promise<{ format: DatasetFormat; read: (job: ReadJob) => Promise<Contents> }> {
  if ((await stat(await job.locate(path))).isDirectory()) {
    const folder = { path, files: await filesBelow(path, job) };
    const format = await formatOfFolder(folder, job);
    const reader = format && formats[format].folder;
    if (!reader)
      throw badFile(path, `the folder has no ${describeFolders()}. For other data, name the file.`);
    return { format, read: (job) => reader.read(folder, job) };
  }
  const source = await openSource(path, job);
  const format = await formatOfFile(source, job);
  return { format, read: (job) => formats[format].read(source, job) };
}

/** Reads the data with its file of labels, if it has one. */
async function readLabelled(
  path: string,
  format: DatasetFormat,
  read: (job: ReadJob) => Promise<Contents>,
  job: ReadJob,
): Promise<Contents> {
  const { options } = job;
  const { labels, label, groups, weights } = options;
  const readRows = async (rowsJob: ReadJob): Promise<Contents> => {
    const contents = await read(rowsJob);
    if (contents.X.rows > 0) return contents;
    throw badFile(path, 'there are no rows of data. Check that the file was saved whole.');
  };
  if (labels === undefined || isMulanFile(labels)) return readRows(job);
  const sheet = format === 'xlsx' ? undefined : options.sheet;
  const labelFile = await readLabelFile(labels, { ...job, options: { ...options, sheet } });
  const contents = await readRows({
    ...job,
    // Beside a file of labels, `label` names a column of that file, and so may `groups` and `weights`.
    options: {
      ...options,
      label: undefined,
      groups: labelFile.sheet?.hasGroups ? undefined : groups,
      weights: labelFile.sheet?.weightsName === undefined ? weights : undefined,
    },
    labelsNamed: typeof label === 'string' ? label : undefined,
    weightsNamed: labelFile.sheet?.weightsName,
    sheet: labelFile.sheet,
  });
  return labelFile.join(contents, path);
}

function requireUsable(
  { X, y, texts, fieldColumns }: Contents,
  { cols = X.cols }: ReadSettings,
  path: string,
): void {
  if (X.cols === 0 && !texts && !fieldColumns?.length) {
    const problem = `no column is left to be a feature. Check ${option('delimiter')} and ${option('label')}.`;
    throw badFile(path, problem);
  }
  if (X.cols !== cols)
    throw badFile(path, `it has ${X.cols} features, not as many as ${option('cols')} says.`);
  if (y) requireLabelCount(y.length, X.rows, path);
}

async function readJoined(path: string, given: ReadSettings, job: ReadJob): Promise<ReadFile> {
  const { options, training, notes } = job;
  const { format, read } = await chooseReader(path, job);
  requireApplicable(given, format, path);
  let contents = await readLabelled(path, format, read, job);
  if (options.groups !== undefined && !contents.groups)
    throw badFile(path, `it has no column for ${option('groups')}. Put one in a table of labels.`);
  requireWeights(contents, path, job);
  const held = contents.fieldColumns ? 'records' : contents.texts ? 'texts' : 'numbers';
  const taken = training?.fields ? 'records' : training?.texts ? 'texts' : 'numbers';
  if (training && held !== taken) {
    throw badFile(
      path,
      `it holds ${held}, and the model takes ${taken}. Pass data like that which it was trained on.`,
    );
  }
  if (training) contents = await matchFeatures(contents, path, training, job);
  requireUsable(contents, options, path);
  // Gaps in a feature that the model does not use do not count.
  await job.backend.perform(settleGaps(contents, path, job));
  if (!training) await job.backend.perform(noteSuspects(contents, job));
  const { layout, featureAliases, fieldColumns, ...found } = contents;
  delete found.firstGap;
  if (fieldColumns) {
    const { X } = inMemory(found);
    Object.assign(found, await job.backend.perform(asRecords(X, fieldColumns, path, job)));
  }
  return {
    dataset: { ...found, format, notes: [...new Set(notes)] },
    layout: {
      ...repeatedOptions(options),
      ...layout,
      textLabels: typeof found.y?.[0] === 'string' || undefined,
      labelNames: found.labelNames,
      featureAliases: training ? undefined : featureAliases,
      imageWidth: found.image?.width,
      imageHeight: found.image?.height,
    },
  };
}

/** A model of genes knows their ids and their symbols, and a file may have only one of the two. */
async function readByEitherName(
  path: string,
  given: ReadSettings,
  job: ReadJob,
): Promise<ReadFile> {
  const { training } = job;
  if (!training) return readJoined(path, given, job);
  const shares: (number | undefined)[] = [];
  const readAs = async (names: ModelInputs['featureNames'], notes: string[]): Promise<ReadFile> => {
    const attempt = shares.push(undefined) - 1;
    const importanceShare = (absent: readonly string[]): number | undefined => {
      const isAbsent = new Set(absent);
      const own = training.featureNames?.filter((_, j) => isAbsent.has(names?.[j] ?? ''));
      return (shares[attempt] = training.importanceShare?.(own ?? absent));
    };
    const inputs = { ...training, featureNames: names, importanceShare };
    const read = await readJoined(path, given, { ...job, training: inputs, notes });
    return { ...read, absentShare: shares[attempt] };
  };
  const { featureNames, cols, layout } = training;
  const aliases = layout.featureAliases;
  try {
    return await readAs(featureNames, job.notes);
  } catch (error) {
    if (!featureNames || aliases?.length !== cols || !hasCode(error, 'BAD_FILE')) throw error;
    const note = `The model's genes were found by their other names: ${describe(featureNames[0])} is ${describe(aliases[0])}.`;
    const read = await readAs(numberRepeats(aliases), [note]).catch((second: unknown) => {
      tolerate('BAD_FILE', 'SHAPE_MISMATCH')(second);
      // The names that fit better tell what is absent.
      throw (shares[1] ?? 1) < (shares[0] ?? 0) ? second : error;
    });
    return { ...read, dataset: { ...read.dataset, featureNames: [...featureNames] } };
  }
}

/** The flags of training may be passed again, but the model has settled what its fields are. */
function leaveFieldsToModel(options: ReadSettings, { fields }: ModelInputs): void {
  delete options.fields;
  if (fields) delete options.text;
}

/** `readDataset` for checked options, with the layout that it found. */
export function readFile(
  path: string,
  given: ReadSettings,
  { labelUse = 'required', locate = (each) => Promise.resolve(each), ...purpose }: Purpose = {},
): Promise<ReadFile> {
  const options = { ...repeatedOptions(purpose.training?.layout), ...given };
  if (purpose.training) leaveFieldsToModel(options, purpose.training);
  return withoutAddon(given, async (backend) => {
    backend.progress.enter('reading', 1);
    try {
      return await readByEitherName(path, given, {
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
