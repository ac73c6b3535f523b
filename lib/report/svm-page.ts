import { brief, grouped } from '../core/printable.js';
import type { SvmModel } from '../methods/svm/model.js';
import { svmWeights } from '../tasks/weights.js';
import { classifierPage, type Evidence } from './classifier-page.js';
import type { Page } from './page.js';
import { featureSections } from './sections/features.js';

export async function svmPage(evidence: Evidence<SvmModel>): Promise<Page> {
  const { model, data } = evidence;
  const { supportVectors, margin, report } = model;
  return classifierPage(evidence, {
    method: `A linear support vector machine with ${report.loss} loss and C = ${brief(report.C)}.`,
    warnings: report.converged ? [] : ['The solver stopped short of its tolerance.'],
    facts: [
      [grouped(supportVectors.length), 'support vectors'],
      [brief(margin), 'margin'],
    ],
    sections: data.image ? [] : await featureSections(svmWeights(model), evidence),
  });
}
