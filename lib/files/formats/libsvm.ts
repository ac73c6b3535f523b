import { describe, tooLarge } from '../../core/errors.js';
import { maxDimension, type SparseMatrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import { GrowingSparse } from '../growing.js';
import { listed, requireClasses, targetProblem, withMeasurements } from '../layout/label-values.js';
import { type Contents, type ReadJob, wantsOwnLabels } from '../read-job.js';
import { moveColumns } from '../rearrange.js';
import type { Source } from '../source.js';
import { DecimalScanner, point } from '../text/decimal.js';
import { eachLine } from '../text/lines.js';
import { isMissing, parseDecimal } from '../text/numbers.js';

const maxLabelNumber = 2 ** 22;

/** Collects the entries of the lines, with their indices as written. */
class LineParser {
  readonly entries: GrowingSparse;
  /** Each row's labels. An entry's value is the label. */
  readonly labels: GrowingSparse;
  multiLabel = false;
  highest = { index: -1, line: 0 };
  /** The first line that has the index 0. */
  zeroLine = 0;
  readonly #name: string;
  /** Each row then has one label, which is NaN if it is missing. */
  readonly #isMeasured: boolean;
  readonly #scanner = new DecimalScanner();
  readonly #value = new Float64Array(1);

  constructor(source: Source, isMeasured: boolean) {
    this.#isMeasured = isMeasured;
    this.#name = source.name;
    this.entries = new GrowingSparse(source);
    this.labels = new GrowingSparse(source);
  }

  parse(text: string, line: number): void {
    const comment = text.indexOf('#');
    const length = comment < 0 ? text.length : comment;
    const codes = this.#scanner.load(text);
    let [previous, tokens, labels] = [-1, 0, 0];
    for (let start = 0; start < length; start++) {
      if (codes[start] <= 32) continue;
      let at = start;
      let index = 0;
      for (; codes[at] >= 48 && codes[at] <= 57; at++) index = index * 10 + (codes[at] - 48);
      const isEntry = at > start && codes[at] === 58;
      const stop = isEntry ? this.#scanner.scan(at + 1, point, this.#value, 0) : -1;
      let end = Math.max(at, stop);
      while (end < length && codes[end] > 32) end++;
      if (isEntry) {
        const isAbsent = stop !== end && /^(?:nan|na|\?)$/i.test(text.slice(at + 1, end));
        if ((stop !== end && !isAbsent) || index <= previous || index >= maxDimension)
          throw this.#badEntry(text.slice(start, end), line, start, previous);
        if (isAbsent) this.#value[0] = NaN;
        if (index === 0) this.zeroLine ||= line;
        this.entries.add((previous = index), this.#value[0]);
      } else if (!text.startsWith('qid:', start)) {
        const token = text.slice(start, end);
        if (tokens > 0 || token.includes(':')) throw this.#badEntry(token, line, start, previous);
        labels = this.#addLabels(token, line, start);
      }
      tokens++;
      start = end;
    }
    if (tokens === 0) return;
    if (previous > this.highest.index) this.highest = { index: previous, line };
    if (this.#isMeasured && labels === 0) this.labels.add(0, NaN);
    else this.multiLabel ||= labels !== 1;
    this.entries.endRow();
    this.labels.endRow();
  }

  #addLabels(token: string, line: number, start: number): number {
    const only = parseDecimal(token) + 0;
    if (!Number.isNaN(only) || (this.#isMeasured && isMissing(token))) {
      this.labels.add(0, only);
      return 1;
    }
    const where = `${this.#name}, line ${line}, column ${start + 1}`;
    if (this.#isMeasured) throw badFile(where, targetProblem(describe(token)));
    const labels = new Set(token.split(',').map((part) => parseDecimal(part) + 0));
    if (labels.has(NaN)) {
      throw badFile(
        where,
        `the label ${describe(token)} is not a number, as LIBSVM needs. Number the classes.`,
      );
    }
    for (const label of [...labels].sort((a, b) => a - b)) this.labels.add(0, label);
    return labels.size;
  }

  #badEntry(token: string, line: number, start: number, previous: number): Error {
    const where = `${this.#name}, line ${line}, column ${start + 1}`;
    const index = /^\d+:/.test(token) ? parseInt(token, 10) : NaN;
    if (index >= maxDimension) {
      const message = `${where}: the index ${index} is beyond the limit of ${maxDimension - 1}. Number the features from 1.`;
      return tooLarge(message);
    }
    const problem =
      index <= previous
        ? `the index ${index} follows ${previous}, and indices must rise along a line. Sort them.`
        : `${describe(token)} is not index:value with a finite number. Correct it, and check that the file is not cut off.`;
    return badFile(where, problem);
  }
}

/** Label k is column k, so that a training file and its test file agree. */
function* labelMatrix(
  labels: SparseMatrix,
  name: string,
  job: ReadJob,
): Steps<Omit<Contents, 'X'>> {
  const indices = new Int32Array(labels.data.length);
  let found = 0;
  yield* eachIndex(indices.length, 4, (at) => {
    const label = labels.data[at];
    if (!Number.isInteger(label) || label < 0 || label >= maxLabelNumber) {
      throw badFile(
        name,
        `some rows have no label or several, so labels must be whole numbers from 0 to ${maxLabelNumber - 1}, but one is ${label}. Give each row one label, or renumber them.`,
      );
    }
    found = Math.max(found, (indices[at] = label) + 1);
  });
  const cols = job.training?.layout.labelNames?.length ?? found;
  if (found > cols) job.notes.push(`Left out the labels from ${cols} on, which the model lacks.`);
  const all = { ...labels, indices, data: labels.data.fill(1) };
  const Y = yield* moveColumns(all, cols, (k) => k);
  return { Y, labelNames: yield* listed(cols, String) };
}

export async function readLibsvm(source: Source, job: ReadJob): Promise<Contents> {
  const { options, notes, training } = job;
  const parser = new LineParser(source, options.measurement === true);
  await eachLine(source, { ...options, notes }, (text, line) => {
    parser.parse(text, line);
  });
  const { highest, zeroLine } = parser;
  const zeroBased = options.zeroBased ?? zeroLine > 0;
  if (options.zeroBased === undefined) notes.push(`Columns count from ${zeroBased ? 0 : 1}.`);
  if (!zeroBased && zeroLine > 0) {
    throw badFile(
      `${source.name}, line ${zeroLine}`,
      `there is an index 0, but columns count from 1${training ? ' for this model' : ''}. If they count from 0 here, pass ${option('zeroBased', true)}.`,
    );
  }
  const base = zeroBased ? 0 : 1;
  const found = Math.max(0, highest.index + 1 - base);
  const cols = training?.cols ?? options.cols ?? found;
  if (found > cols && !training) {
    const problem = `the index ${highest.index} is beyond ${cols} columns. Raise ${option('cols')}.`;
    throw badFile(`${source.name}, line ${highest.line}`, problem);
  }
  if (found > cols) notes.push(`Left out the columns beyond the model's ${cols}.`);
  const X = await job.backend.perform(
    moveColumns(parser.entries.finish(found), cols, (index) => index - base),
  );
  const labels = parser.labels.finish(1);
  if (!wantsOwnLabels(job) || labels.data.length === 0) return { X, layout: { zeroBased } };
  if (options.measurement) {
    const contents = { X, layout: { zeroBased } };
    if (labels.data.every(Number.isNaN)) return contents;
    return job.backend.perform(withMeasurements(contents, labels.data, source.name, job));
  }
  if (parser.multiLabel || options.multiLabel) {
    if (!options.multiLabel) notes.push('Some rows have several labels or none.');
    const layout = { zeroBased, multiLabel: true };
    return { ...(await job.backend.perform(labelMatrix(labels, source.name, job))), X, layout };
  }
  const typed = training?.layout.textLabels ? String : Number;
  const y = await job.backend.perform(listed(labels.data.length, (i) => typed(labels.data[i])));
  await job.backend.perform(requireClasses(y, source.name, job));
  return { X, y, layout: { zeroBased } };
}
