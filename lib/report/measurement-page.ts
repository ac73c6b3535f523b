// The page of a model that gives each row a number.
import { meanAndDeviation } from '../core/measurements.js';
import { brief, grouped, percent } from '../core/printable.js';
import { finish } from '../core/steps.js';
import type { RegressorModel } from '../methods/regressor/model.js';
import type { TaskModel } from '../tasks/registry.js';
import { measurementFigures, type MeasurementOutcome } from './measurement-outcome.js';
import { featureCount } from './model-inputs.js';
import { foldsInWords, pValueInWords } from './outcome.js';
import { howJudged, inSentence, type Page } from './page.js';
import {
  estimateSections,
  largestErrorsSection,
  shuffledErrorsSection,
} from './sections/estimates.js';
import { importanceBars } from './sections/features.js';
import { fieldsSection } from './sections/fields.js';
import type { RowNames } from './sections/mistakes.js';
import { methodInWords, searchSection } from './sections/search.js';

function verdictOn({ rmse, r2, from, first, permutation }: MeasurementOutcome): string {
  const { deviation } = finish(meanAndDeviation(first.measured));
  const gain =
    r2 > 0 ? `, so it accounts for ${percent(r2)} of their variance` : ', so it is no gain';
  const against =
    deviation > 0 ? `, against ${brief(deviation)} for always guessing their mean${gain}` : '';
  const chance = permutation ? ` By shuffling, p = ${pValueInWords(permutation)}.` : '';
  return `The model missed the ${from} by ${brief(rmse)} (RMSE)${against}.${chance}`;
}

function ownSections(model: RegressorModel): Page['sections'] {
  return [
    {
      title: 'Strongest features',
      from: 'the model',
      caption:
        'A feature is important if its usual changes move the prediction much. The command "features" lists them all, with their signs.',
      body: importanceBars(model.topFeatures(), model.featureNames),
    },
    fieldsSection(model),
    searchSection(model, {
      titles: ['RMSE'],
      lossName: 'RMSE',
      loss: ({ rmse }) => rmse,
      cells: ({ rmse }) => [rmse.toPrecision(4)],
    }),
  ];
}

/** A kind of model with no sections of its own gets the common ones. */
export function measurementPage(
  data: RowNames & { name: string },
  model: TaskModel,
  outcome: MeasurementOutcome,
): Page {
  const { from, design, first, notes } = outcome;
  const regressor = model.kind === 'regressor' ? model : undefined;
  const { count, noun } = featureCount(model);
  return {
    title: data.name,
    subtitle: [
      ...(regressor ? [`The self-tuning regressor. ${methodInWords(regressor)}`] : []),
      howJudged(from, design && foldsInWords(design)),
      ...(first.measured.weights ? ['Each row counts by its weight.'] : []),
    ].join(' '),
    verdict: verdictOn(outcome),
    warnings: notes,
    facts: [
      ...measurementFigures(outcome).map(([value, name]): Page['facts'][number] => [
        value,
        inSentence(name),
      ]),
      [grouped(first.rows.length), 'rows'],
      [grouped(count), noun],
    ],
    sections: [
      ...estimateSections(outcome),
      shuffledErrorsSection(outcome),
      largestErrorsSection(outcome, data),
      ...(regressor ? ownSections(regressor) : []),
    ],
  };
}
