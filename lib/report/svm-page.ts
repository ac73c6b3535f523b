import { type Matrix, zeros } from '../core/matrix.js';
import { brief, grouped } from '../core/printable.js';
import type { SvmModel } from '../selection/svm-model.js';
import { classifierFacts, type NamedData } from './classifier-page.js';
import { howJudged, type Page } from './page.js';
import { featureSections } from './sections/features.js';
import { confusionSection, type Outcome, precisionSection } from './sections/scores.js';

/** d×c. The one classifier of two classes speaks for the second, and against the first. */
function weightsByClass({ weights: { rows, cols, data }, classes }: SvmModel): Matrix {
  const out = zeros(cols, classes.length);
  for (let j = 0; j < cols; j++) {
    for (let k = 0; k < out.cols; k++)
      out.data[j * out.cols + k] = rows > 1 ? data[k * cols + j] : (2 * k - 1) * data[j];
  }
  return out;
}

export function svmPage(data: NamedData, model: SvmModel, outcome: Outcome): Page {
  const { classes, featureNames, supportVectors, margin, report } = model;
  const warning = report.converged ? '' : ' The solver stopped short of its tolerance.';
  return {
    title: data.name,
    subtitle: `A linear support vector machine with ${report.loss} loss and C = ${brief(report.C)}.${warning} ${howJudged(outcome.from)}`,
    facts: [
      ...classifierFacts(data, classes.length, outcome),
      [grouped(supportVectors.length), 'support vectors'],
      [brief(margin), 'margin'],
    ],
    sections: [
      confusionSection(outcome),
      precisionSection(outcome),
      ...(data.image
        ? []
        : featureSections(data.X, { weights: weightsByClass(model), classes, featureNames })),
    ],
  };
}
