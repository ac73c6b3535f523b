// GEO's series matrix and its DataSet SOFT: facts about the samples, then a table with a feature a row.
import { badFile } from '../file-errors.js';
import { SampleSheet } from '../layout/sample-sheet.js';
import { type Contents, type ReadJob, wantsOwnLabels } from '../read-job.js';
import type { Source } from '../source.js';
import { readGrid } from '../table/read-grid.js';
import type { Row } from '../table/records.js';
import { tabbedHeading } from '../table/sample.js';
import { textGrid } from '../table/text-grid.js';
import { linesOf } from '../text/lines.js';

const tableStart = /^!(series_matrix|dataset)_table_begin/i;
const mostFacts = 1000;

/** Gathers what the lines above the table say about each sample. */
class SampleFacts {
  /** By the kind of fact, and then by the sample's accession. */
  readonly #facts = new Map<string, Map<string, string>>();
  #accessions: string[] = [];
  readonly #lists: [key: string, cells: string[]][] = [];
  readonly #subsets: Map<string, string>[] = [];

  read(line: string): void {
    if (/^\^SUBSET/i.test(line)) this.#subsets.push(new Map());
    const field = /^!subset_(\w+) *= *(.*)$/i.exec(line);
    if (field) this.#subsets.at(-1)?.set(field[1].toLowerCase(), field[2].trim());
    if (!line.startsWith('!Sample_')) return;
    const [key, ...cells] = line.split('\t').map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
    if (key === '!Sample_geo_accession') this.#accessions = cells;
    else if (/^!Sample_(characteristics|source_name|title)/.test(key))
      this.#lists.push([key.slice('!Sample_'.length), cells]);
  }

  /** A header, and a row for each sample that has facts. */
  toRows(): Row[] {
    for (const [key, cells] of this.#lists) {
      this.#accessions.forEach((sample, k) => {
        const cell = cells.at(k) ?? '';
        // One line can hold different characteristics for different samples.
        const colon = key.startsWith('characteristics') ? cell.indexOf(':') : -1;
        if (cell !== '')
          this.#add(
            colon > 0 ? cell.slice(0, colon).trim() : key,
            sample,
            cell.slice(colon + 1).trim(),
          );
      });
    }
    for (const subset of this.#subsets)
      for (const sample of subset.get('sample_id')?.split(',') ?? [])
        this.#add(subset.get('type') ?? 'subset', sample.trim(), subset.get('description') ?? '');
    const facts = [...this.#facts.values()];
    const samples = new Set(facts.flatMap((fact) => [...fact.keys()]));
    const rows = [...samples].map((sample) => [
      sample,
      ...facts.map((fact) => fact.get(sample) ?? ''),
    ]);
    return [['accession', ...this.#facts.keys()], ...rows].map((cells) => ({ line: 1, cells }));
  }

  /** A kind can come again, as for an array's second channel. It is then "tissue 2", and so on. */
  #add(kind: string, sample: string, value: string): void {
    let name = kind;
    for (let count = 2; this.#facts.get(name)?.has(sample); count++) name = `${kind} ${count}`;
    if (!this.#facts.has(name) && this.#facts.size < mostFacts) this.#facts.set(name, new Map());
    this.#facts.get(name)?.set(sample, value);
  }
}

async function readPreamble(
  source: Source,
  job: ReadJob,
): Promise<{ facts: Row[]; headerLine: number; closingLine: string }> {
  const facts = new SampleFacts();
  let number = 0;
  for await (const { lines } of linesOf(source, { encoding: job.options.encoding })) {
    for (const line of lines) {
      number++;
      const kind = tableStart.exec(line)?.[1].toLowerCase();
      if (kind)
        return { facts: facts.toRows(), headerLine: number + 1, closingLine: `!${kind}_table_end` };
      facts.read(line);
    }
  }
  throw badFile(
    source.name,
    'it has no table of all samples. Check that it is not cut off; for a series (GSE), use its series matrix file.',
  );
}

export async function readGeo(source: Source, job: ReadJob): Promise<Contents> {
  const { options } = job;
  const { facts, headerLine, closingLine } = await readPreamble(source, job);
  const heading = await tabbedHeading(source, headerLine, job);
  const { names = [] } = heading;
  // Only a DataSet has columns about the features, and its samples are always GSM numbers.
  const isDataSet = closingLine.startsWith('!dataset');
  const notFeatures = [...names.keys()].filter(
    (j) => isDataSet && j > 0 && !/^GSM\d+$/.test(names[j]),
  );
  const declared = { transposed: true, id: 0, notFeatures };
  const grid = textGrid(source, '\t', { ...heading, declared }, job, { closingLine });

  if (
    facts.length === 1 ||
    options.transpose === false ||
    (!wantsOwnLabels(job) && options.groups === undefined && options.weights === undefined)
  )
    return readGrid(grid, job);
  const sheet = new SampleSheet(source.name, facts, job, true);
  const contents = await readGrid(grid, {
    ...job,
    options: { ...options, label: false, groups: undefined, weights: undefined },
  });
  return job.backend.perform(sheet.join(contents, source.name, wantsOwnLabels(job)));
}
