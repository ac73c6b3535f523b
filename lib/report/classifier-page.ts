// The page of any model that gives each row one label.
import type { CallOptions } from '../backend/backend.js';
import type { Label } from '../core/labels.js';
import { grouped, percent } from '../core/printable.js';
import type { Dataset } from '../files/dataset.js';
import { foldsInWords, furtherFigures, type Outcome, rangeOf, termsOf } from './outcome.js';
import { howJudged, inSentence, type Page } from './page.js';
import { mistakesSection } from './sections/mistakes.js';
import { permutationSection } from './sections/permutation.js';
import { reliabilitySection, rocSection } from './sections/probabilities.js';
import { confusionSection, precisionSection } from './sections/scores.js';
import { type Rival, verdictOn } from './verdict.js';

/** What a page reports on. */
export interface Evidence<Model> {
  data: Pick<
    Dataset,
    'X' | 'image' | 'ids' | 'texts' | 'records' | 'fields' | 'groups' | 'weights'
  > & {
    name: string;
    y: Label[];
  };
  model: Model;
  outcome: Outcome;
  /** The options with which the folds were trained. */
  options: Record<string, unknown>;
  rivals: Rival[];
  call: CallOptions;
}

/** What one kind of model adds. */
export interface OwnParts {
  /** A sentence on the method. */
  method: string;
  /** Default: the columns of X. */
  features?: { count: number; noun: string };
  facts?: Page['facts'];
  /** This section comes first, and `sections` come after the scores. */
  opening?: Page['sections'][number];
  sections?: Page['sections'];
  warnings?: string[];
  takesPriors?: boolean;
}

export function classifierPage(
  { data, outcome, options, rivals }: Evidence<unknown>,
  own: OwnParts,
): Page {
  const { accuracy, accuracyInterval, from, design, classes, notes } = outcome;
  return {
    title: data.name,
    subtitle: [
      own.method,
      howJudged(from, design && foldsInWords(design)),
      ...termsOf(outcome),
    ].join(' '),
    verdict: verdictOn(outcome, rivals, own.takesPriors === true && options.priors === undefined),
    warnings: [...notes, ...(own.warnings ?? [])],
    facts: [
      [percent(accuracy), `accuracy on ${from}`, rangeOf(accuracyInterval, percent)],
      ...furtherFigures(outcome).map(({ name, value, range }): Page['facts'][number] => [
        value,
        inSentence(name),
        range,
      ]),
      [grouped(outcome.rounds[0].rows.length), 'rows'],
      [grouped(own.features?.count ?? data.X.cols), own.features?.noun ?? 'features'],
      [grouped(classes.length), 'classes'],
      ...(own.facts ?? []),
    ],
    sections: [
      own.opening,
      confusionSection(outcome),
      precisionSection(outcome),
      rocSection(outcome),
      reliabilitySection(outcome),
      permutationSection(outcome),
      mistakesSection(outcome, data),
      ...(own.sections ?? []),
    ],
  };
}
