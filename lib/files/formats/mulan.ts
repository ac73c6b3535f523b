import sax from 'sax';
import { messageOf } from '../../core/errors.js';
import { listNames } from '../../core/printable.js';
import { findCompanion } from '../door.js';
import { badFile } from '../file-errors.js';
import type { ReadJob } from '../read-job.js';
import { openSource } from '../source.js';
import { eachLine } from '../text/lines.js';
import type { ArffHeader } from './arff-syntax.js';

export function isMulanFile(path: string | undefined): boolean {
  return path !== undefined && /\.xml(\.gz)?$/i.test(path);
}

async function readLabelNames(path: string, job: ReadJob): Promise<string[]> {
  const names: string[] = [];
  const parser = sax.parser(true);
  parser.onopentag = ({ name, attributes }) => {
    if (/(^|:)label$/.test(name) && typeof attributes.name === 'string')
      names.push(attributes.name);
  };
  parser.onerror = (error) => {
    const reason = messageOf(error).split('\n')[0];
    throw badFile(`${path}, line ${parser.line + 1}`, `the XML is broken (${reason}). Correct it.`);
  };
  await eachLine(await openSource(path, job, true), {}, (line) => parser.write(`${line}\n`));
  parser.close();
  return names;
}

/** The places of the attributes that are labels, in the ARFF file's order or the model's. */
export async function findLabelAttributes(
  file: string,
  { attributes, relation }: ArffHeader,
  job: ReadJob,
): Promise<number[]> {
  const { labels, label } = job.options;
  const places = new Map(attributes.map(({ name }, j) => [name, j]));
  const locate = (names: readonly string[], from: string): number[] => {
    const missing = names.filter((name) => !places.has(name));
    if (missing.length === 0) return [...new Set(names)].map((name) => places.get(name) ?? 0);
    const problem = `it lacks ${listNames(missing)}, named as labels by ${from}. Check that the two belong together.`;
    throw badFile(file, problem);
  };
  const trained = job.training?.layout.labelNames;
  if (trained?.some((name) => places.has(name))) return locate(trained, 'the model');
  const mayInfer = labels === undefined && !label && !job.training;
  const xml = isMulanFile(labels)
    ? labels
    : mayInfer
      ? await findCompanion(file, 'mulan')
      : undefined;
  const names = xml === undefined ? [] : await readLabelNames(xml, job);
  if (xml !== undefined && names.length > 0) {
    if (mayInfer) job.notes.push(`The ${names.length} labels are those named in ${xml}.`);
    return locate(names, xml).sort((a, b) => a - b);
  }
  if (labels && isMulanFile(labels))
    throw badFile(labels, 'it has no <label name="…">. Pass Mulan XML.');
  // MEKA counts the labels in the relation's name: from the start, or if negative from the end.
  const count = mayInfer ? Number(/:.*-C (-?\d+)/.exec(relation.slice(0, 1000))?.[1] ?? 0) : 0;
  if (count === 0) return [];
  job.notes.push(`The relation's name says that ${Math.abs(count)} attributes are labels.`);
  return count > 0 ? [...attributes.keys()].slice(0, count) : [...attributes.keys()].slice(count);
}
