// The page of the self-tuning classifier.
import { denseDoubles } from '../backend/copies.js';
import type { Label } from '../core/labels.js';
import { percent } from '../core/printable.js';
import { finish } from '../core/steps.js';
import type { Representation } from '../features/columns.js';
import { classifierMethod } from '../methods/classifier/fit.js';
import { ClassifierModel, columnWeights } from '../methods/classifier/model.js';
import { classifierPage, type Evidence } from './classifier-page.js';
import { discriminantPlot } from './held-out-scatter.js';
import { featureCount } from './model-inputs.js';
import type { Page } from './page.js';
import { curvesSection } from './sections/curves.js';
import { featureSections, picturesSection } from './sections/features.js';
import { fieldsSection } from './sections/fields.js';
import { methodInWords, searchSection } from './sections/search.js';

const whatCounts: Partial<Record<Representation, string>> = {
  slopes: 'high slopes or curvatures',
  shapes: 'surrounding patterns',
};

export async function autoPage(evidence: Evidence<ClassifierModel<Label>>): Promise<Page> {
  const { data, model, options } = evidence;
  const state = ClassifierModel.stateOf(model);
  const loss =
    model.choice.loss === 'hinge' ? ' Each class is set against the rest, by the hinge loss.' : '';
  return classifierPage(evidence, {
    method: `The self-tuning classifier. ${methodInWords(model)}${loss}`,
    features: featureCount(model),
    takesPriors: true,
    opening: await discriminantPlot(evidence, classifierMethod, options),
    sections: [
      await curvesSection(evidence),
      ...(data.image
        ? [picturesSection(finish(denseDoubles(columnWeights(state))), data.image, model.classes)]
        : await featureSections(evidence, whatCounts[model.choice.representation ?? 'columns'])),
      fieldsSection(model),
      searchSection(model, {
        titles: ['Log-loss', 'Accuracy'],
        lossName: 'log-loss',
        loss: ({ logLoss }) => logLoss,
        cells: ({ logLoss, accuracy }) => [logLoss.toFixed(3), percent(accuracy)],
      }),
    ],
  });
}
