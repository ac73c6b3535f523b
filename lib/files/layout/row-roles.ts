// Decides, as they are read, which rows of a transposed table are features and which describe samples.
import { counted, listNames } from '../../core/printable.js';
import { finish } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import { type ReadJob, wantsOwnLabels } from '../read-job.js';
import type { ColumnName } from '../read-options.js';
import type { BodyRow } from '../table/grid.js';
import type { Row } from '../table/records.js';
import { keptCell } from '../table/records.js';
import { isQuantity } from '../text/numbers.js';
import { nameMatcher, noSuchColumn } from './choose-columns.js';
import { isMostlyWords, traitsOf } from './columns.js';
import { otherLabels } from './guess-roles.js';
import { findLabels, type LabelCandidate } from './label-rules.js';
import { labelName, likelyLabelName, subjectName } from './names.js';
import type { RowChoices } from './sample-columns.js';
import type { Columns } from './table-shape.js';

/** A row that says something about each sample. Its `cells` are those of the samples alone. */
export interface FactRow extends Row {
  name: string;
  /** From 1, among the rows of the body. */
  number: number;
  isText: boolean;
}

type RowRole = keyof RowChoices;

function meansRow(
  wanted: ColumnName | false | undefined,
): (name: string, number: number) => boolean {
  if (wanted === undefined || wanted === false) return () => false;
  const isName = nameMatcher(wanted);
  return (name, number) => isName(name) || [`${number}`, `#${number}`].includes(String(wanted));
}

export class RowRoles {
  readonly featureNames: string[] = [];
  readonly facts: FactRow[] = [];
  readonly #columns: Columns;
  readonly #samples: number[];
  readonly #id: number | undefined;
  readonly #job: ReadJob;
  readonly #trained: Set<string>;
  readonly #isLabel: ReturnType<typeof meansRow>;
  readonly #isGroups: ReturnType<typeof meansRow>;
  readonly #isWeights: ReturnType<typeof meansRow>;
  readonly #choices: {
    role: RowRole;
    item: ColumnName;
    fits: (name: string) => boolean;
    isMet: boolean;
  }[];
  readonly #choosesFeatures: boolean;
  #number = 0;

  constructor(
    columns: Columns,
    { samples, id, rowChoices }: { samples: number[]; id?: number; rowChoices: RowChoices },
    job: ReadJob,
  ) {
    const { options, training } = job;
    this.#columns = columns;
    this.#samples = samples;
    this.#id = id;
    this.#job = job;
    this.#trained = new Set(training?.featureNames);
    this.#isLabel = meansRow(options.label || training?.layout.labelName);
    this.#isGroups = meansRow(options.groups ?? training?.layout.groupsRow);
    this.#isWeights = meansRow(options.weights ?? job.weightsNamed ?? training?.layout.weightsName);
    this.#choosesFeatures = rowChoices.features.length > 0;
    this.#choices = (['features', 'ignore'] as const).flatMap((role) =>
      rowChoices[role].map((item) => ({ role, item, fits: nameMatcher(item), isMet: false })),
    );
  }

  /** Whether the row is a feature. */
  take(row: BodyRow): boolean {
    const number = ++this.#number;
    const name = this.#id === undefined ? '' : keptCell(row, this.#id);
    const met = this.#choices.filter(({ fits }) => fits(name));
    for (const choice of met) choice.isMet = true;
    const isNamed = [this.#isLabel, this.#isGroups, this.#isWeights].some((is) => is(name, number));
    if (!isNamed && met.some(({ role }) => role === 'ignore')) return false;
    const isKnown = this.#trained.has(name);
    const isText = !isKnown && !row.isParsed && this.#holdsWords(row);
    const { label } = this.#job.options;
    const isTelling =
      subjectName.test(name) || (!label && labelName.test(name)) || this.#numbersClasses(row, name);
    const isDeclared = number <= (this.#columns.declared?.sampleFacts ?? 0);
    if (isNamed || isText || (!isKnown && (isDeclared || (isTelling && met.length === 0)))) {
      const whole = row.whole();
      this.facts.push({
        line: whole.line,
        name,
        number,
        isText,
        cells: this.#samples.map((j) => keptCell(whole, j)),
      });
      return false;
    }
    if (this.#choosesFeatures && met.length === 0) return false;
    this.featureNames.push(name);
    return true;
  }

  /** After the last row. `header` is given if it is a row of classes. */
  finish(
    header: FactRow | undefined,
  ): Partial<Record<'label' | 'groups' | 'weights' | 'ids', FactRow>> {
    const { options, notes, training } = this.#job;
    const unmet = this.#choices.find(({ isMet }) => !isMet);
    if (unmet) throw noSuchColumn(unmet.item, unmet.role, this.#columns, 'column or row');
    const facts = header ? [header, ...this.facts] : this.facts;
    const groups =
      options.groups === undefined ? undefined : this.#named(facts, this.#isGroups, 'groups');
    const weights =
      options.weights === undefined ? undefined : this.#named(facts, this.#isWeights, 'weights');
    const others = facts.filter((row) => row !== groups && !this.#isWeights(row.name, row.number));
    const replayed = training && others.find(({ name, number }) => this.#isLabel(name, number));
    const seeksLabel = wantsOwnLabels(this.#job);
    let label = options.label ? this.#named(facts, this.#isLabel, 'label') : replayed;
    if (!label && seeksLabel) label = this.#guessLabel(others, header);
    const ids =
      header && facts.find((row) => row !== label && row !== header && subjectName.test(row.name));
    const unused = this.facts.filter((row) => ![label, groups, weights, ids].includes(row));
    if (unused.length > 0) {
      const names = listNames(unused.map(({ name, line }) => name || line));
      notes.push(
        `Left out ${counted(unused.length, 'row')} about the samples, since features are measurements: ${names}.`,
      );
    }
    return { label: seeksLabel ? label : undefined, groups, weights, ids };
  }

  /** Such as `Group,1,1,2,2` above the features, if labels are sought. */
  #numbersClasses(row: BodyRow, name: string): boolean {
    if (this.featureNames.length > 0 || this.#job.options.label) return false;
    if (!wantsOwnLabels(this.#job) || !likelyLabelName.test(name)) return false;
    const { cells } = row.whole();
    return traitsOf(
      this.#samples.map((j) => cells[j].trim()),
      false,
    ).grouped;
  }

  /** Numbers with units do not count: they are refused later, with their remedy. */
  #holdsWords({ cells }: Row): boolean {
    const cellAt = (k: number): string => {
      const cell = cells.at(this.#samples[k])?.trim() ?? '0';
      return isQuantity(cell) ? '0' : cell;
    };
    return isMostlyWords(this.#samples.length, cellAt);
  }

  #named(
    facts: FactRow[],
    isMeant: ReturnType<typeof meansRow>,
    role: 'label' | 'groups' | 'weights',
  ): FactRow {
    const found = facts.filter(({ name, number }) => isMeant(name, number));
    if (found.length === 1) return found[0];
    const wanted = listNames([this.#job.options[role]]);
    const problem =
      found.length === 0
        ? `there is no row ${wanted} for ${option(role)}. Check its spelling.`
        : `${found.length} rows are named ${wanted}. Rename all but the one for ${option(role)}.`;
    throw badFile(this.#columns.file, problem);
  }

  #guessLabel(facts: FactRow[], header: FactRow | undefined): FactRow | undefined {
    const holdsClasses = (row: FactRow): boolean =>
      row.isText && traitsOf(row.cells, true).grouped && !subjectName.test(row.name);
    const candidateAt = (k: number): LabelCandidate => ({
      name: facts[k].name,
      isHeader: facts[k] === header,
      isText: () => facts[k].isText,
      isGrouped: () => traitsOf(facts[k].cells, facts[k].isText).grouped,
      holdsClasses: () => holdsClasses(facts[k]),
    });
    const places = finish(
      findLabels([...facts.keys()], candidateAt, {
        search: 'rows',
        measurement: this.#job.options.measurement,
      }),
    ).found;
    const found = places.map((k) => facts[k]);
    if (found.length === 0) return undefined;
    const namesOf = (rows: FactRow[]): (string | number)[] =>
      rows.map(({ name, number }) => name || number);
    if (found.length > 1)
      throw badFile(
        this.#columns.file,
        `the labels could be in the rows ${listNames(namesOf(found))}. Name one with ${option('label')}.`,
      );
    const rivals = facts.filter((row) => row !== found[0] && holdsClasses(row));
    this.#job.notes.push(`The labels are in line ${found[0].line}.`);
    if (rivals.length > 0) this.#job.notes.push(otherLabels(namesOf(rivals)));
    return found[0];
  }
}
