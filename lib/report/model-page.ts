import type { Label } from '../core/labels.js';
import { brief, grouped } from '../core/printable.js';
import type { Classifier } from '../evaluation/learner.js';
import type { ClassifierModel } from '../methods/classifier/model.js';
import type { SvmModel } from '../methods/svm/model.js';
import type { TaskModel } from '../tasks/registry.js';
import { autoPage } from './auto-page.js';
import { classifierPage, type Evidence } from './classifier-page.js';
import type { Page } from './page.js';
import { rfdaPage } from './rfda-page.js';
import { featureSections } from './sections/features.js';

async function svmPage(evidence: Evidence<SvmModel>): Promise<Page> {
  const { model, data } = evidence;
  const { supportVectors, margin, report } = model;
  return classifierPage(evidence, {
    method: `A linear support vector machine with ${report.loss} loss and C = ${brief(report.C)}.`,
    warnings: report.converged ? [] : ['The solver stopped short of its tolerance.'],
    facts: [
      [grouped(supportVectors.length), 'support vectors'],
      [brief(margin), 'margin'],
    ],
    sections: data.image ? [] : await featureSections(evidence),
  });
}

/** The page of a model that gives each row one label. A kind with no page of its own gets the common parts. */
export async function modelPage(evidence: Evidence<TaskModel & Classifier>): Promise<Page> {
  const { model } = evidence;
  if (model.kind === 'rfda') return rfdaPage({ ...evidence, model });
  if (model.kind === 'classifier')
    return autoPage({ ...evidence, model: model as ClassifierModel<Label> });
  if (model.kind === 'svm') return svmPage({ ...evidence, model });
  const isDetector = model.kind === 'subspace-detector';
  const method = isDetector ? 'A subspace for each class.' : `A model of the kind ${model.kind}.`;
  return classifierPage(evidence, { method, sections: await featureSections(evidence) });
}
