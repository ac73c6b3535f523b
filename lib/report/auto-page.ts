// The page of the self-tuning classifier.
import { denseDoubles } from '../backend/copies.js';
import type { Label } from '../core/labels.js';
import { brief, percent } from '../core/printable.js';
import { finish } from '../core/steps.js';
import type { Representation } from '../features/columns.js';
import { derivationOf } from '../features/derived/index.js';
import { classifierMethod } from '../methods/classifier/fit.js';
import { ClassifierModel, columnWeights } from '../methods/classifier/model.js';
import { choiceInWords, derivationInWords } from '../methods/classifier/task.js';
import { classifierPage, type Evidence } from './classifier-page.js';
import { discriminantPlot } from './held-out-scatter.js';
import { markup, table } from './html.js';
import { featureCount, inputsInWords } from './model-inputs.js';
import type { Page, Section } from './page.js';
import { curvesSection } from './sections/curves.js';
import { featureSections, picturesSection } from './sections/features.js';
import { fieldsSection } from './sections/fields.js';

const whatCounts: Partial<Record<Representation, string>> = {
  slopes: 'high slopes or curvatures',
  shapes: 'surrounding patterns',
};

function searchSection({ report, choice }: ClassifierModel): Section {
  const keys = ['representation', 'preprocess', 'kernel', 'lambda'] as const;
  const isChosen = (each: typeof choice): boolean => keys.every((key) => each[key] === choice[key]);
  const derives = report.candidates.some(({ representation }) => derivationOf(representation));
  const rows = report.candidates
    .toSorted((a, b) => Number(isChosen(b)) - Number(isChosen(a)) || a.logLoss - b.logLoss)
    .map((each) =>
      [
        ...(derives ? [each.representation ?? 'columns'] : []),
        each.preprocess,
        each.kernel,
        brief(each.lambda),
        each.logLoss.toFixed(3),
        percent(each.accuracy),
      ].map((cell) => (isChosen(each) ? markup`<b>${cell}</b>` : cell)),
    );
  return {
    title: 'The search',
    from: 'the model',
    caption:
      'What the model of all rows tried, with its choice first. A lower log-loss is better, and a close call goes to the plainer setting. These figures made the choice, so they flatter a little: quote those at the top.',
    body: [
      table(
        [...(derives ? ['Read as'] : []), 'Scaling', 'Kernel', 'λ', 'Log-loss', 'Accuracy'],
        rows,
        derives ? 3 : 2,
      ),
      report.notes.map((note) => markup`<p>${note}</p>`),
    ],
  };
}

function methodInWords(model: ClassifierModel): string {
  const { choice } = model;
  const { preprocess, kernel } = choiceInWords(choice);
  const loss =
    choice.loss === 'hinge' ? ' Each class is set against the rest, by the hinge loss.' : '';
  const weighed = inputsInWords(model);
  const rows = derivationInWords(model) ?? preprocess;
  return `${weighed ? `It weighs ${weighed}, and ${kernel}.` : `By its choice, ${rows}; and ${kernel}.`}${loss}`;
}

export async function autoPage(evidence: Evidence<ClassifierModel<Label>>): Promise<Page> {
  const { data, model, options } = evidence;
  const state = ClassifierModel.stateOf(model);
  return classifierPage(evidence, {
    method: `The self-tuning classifier. ${methodInWords(model)}`,
    features: featureCount(model),
    takesPriors: true,
    opening: await discriminantPlot(evidence, classifierMethod, options),
    sections: [
      await curvesSection(evidence),
      ...(data.image
        ? [picturesSection(finish(denseDoubles(columnWeights(state))), data.image, model.classes)]
        : await featureSections(evidence, whatCounts[model.choice.representation ?? 'columns'])),
      fieldsSection(model),
      searchSection(model),
    ],
  });
}
