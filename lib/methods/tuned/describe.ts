// What the command says of a self-tuned model.
import { brief } from '../../core/printable.js';
import { finish } from '../../core/steps.js';
import { featuresIn } from '../../features/columns.js';
import { derivationOf } from '../../features/derived/index.js';
import { weightsOfFeatures } from '../../features/named-weights.js';
import { recipeNamed } from '../../features/registry.js';
import type { FeatureWeights } from '../feature-weights.js';
import { type Description, describeSamples } from '../task.js';
import { TunedModel } from './model.js';

type Fact = Description['facts'][number];

/** What the search chose, in plain words. `derived` is undefined unless the model derives other features from a matrix's columns. */
export function choiceInWords(
  model: TunedModel,
): Record<'preprocess' | 'kernel', string> & { derived?: string } {
  const { choice, stages } = TunedModel.partsOf(model);
  const stage = stages.find(({ name }) => name === choice.representation);
  const subject = 'classes' in model ? 'the boundaries between classes are' : 'the fit is';
  return {
    preprocess: recipeNamed(choice.preprocess).summary,
    kernel: `${subject} ${choice.kernel === 'rbf' ? 'curved' : 'straight'}`,
    derived: stage && derivationOf(choice.representation)?.summary(stage.learnt),
  };
}

export function tunedWeights(model: TunedModel): Pick<FeatureWeights, 'weights' | 'relevance'> {
  const { stages, weights, relevance } = TunedModel.partsOf(model);
  return finish(weightsOfFeatures(featuresIn(stages), weights, relevance));
}

/** `own` is what the kind of model adds. */
export function describeTuned(
  model: TunedModel,
  own: Partial<Pick<Description, 'json' | 'facts'>> = {},
): Description {
  const { choice, report, stages, relevance } = TunedModel.partsOf(model);
  const { derived, preprocess, kernel } = choiceInWords(model);
  const samples = describeSamples(stages);
  // Fields, and any representation but the plain ones, come with a scaling of their own.
  const isWeighted = choice.representation !== undefined || samples.fields !== undefined;
  return {
    features: model.featureNames?.length ?? relevance.length,
    ...samples,
    json: { choice, ...own.json, report },
    facts: [
      ...(derived ? [['Read as', `${choice.representation}: ${derived}`] as Fact] : []),
      ...(choice.representation === 'pieces'
        ? [['Terms', 'pieces: words, pairs of words and runs of letters'] as Fact]
        : []),
      ...(own.facts ?? []),
      ...(isWeighted && choice.preprocess === 'none'
        ? []
        : [['Scaling', `${choice.preprocess}: ${preprocess}`] as Fact]),
      ['Kernel', `${choice.kernel}: ${kernel}`],
      ['Lambda', brief(choice.lambda)],
      ['Search', `${report.candidates.length} tried on held-out rows, ${report.backend} backend`],
    ],
    notes: report.notes,
  };
}
