import type { Label } from '../../core/labels.js';
import { brief } from '../../core/printable.js';
import { finish } from '../../core/steps.js';
import type { AnyRows } from '../../data/row-forms.js';
import { featuresIn, representations } from '../../features/columns.js';
import { derivationOf } from '../../features/derived/index.js';
import { weightsOfFeatures } from '../../features/named-weights.js';
import { recipeNamed, recipeNames } from '../../features/registry.js';
import { priorsFlag, seedFlag } from '../flags.js';
import { type Description, describeSamples, type Task } from '../task.js';
import { classifierMethod } from './fit.js';
import { ClassifierModel, columnWeights } from './model.js';
import type { ClassifierSettings } from './options.js';
import type { ClassifierChoice } from './train.js';

type Fact = Description['facts'][number];

const boundaries: Record<ClassifierChoice['kernel'], string> = {
  linear: 'the boundaries between classes are straight',
  rbf: 'the boundaries between classes are curved',
};

/** What the search chose, in plain words. */
export function choiceInWords({
  preprocess,
  kernel,
}: ClassifierChoice): Record<'preprocess' | 'kernel', string> {
  return { preprocess: recipeNamed(preprocess).summary, kernel: boundaries[kernel] };
}

/** Undefined unless the model derives other features from a matrix's columns. */
export function derivationInWords(model: ClassifierModel): string | undefined {
  const { representation } = model.choice;
  const stage = ClassifierModel.stateOf(model).stages.find(({ name }) => name === representation);
  return stage && derivationOf(representation)?.summary(stage.learnt);
}

export const autoTask: Task<ClassifierModel<Label>, ClassifierSettings, AnyRows> = {
  ...classifierMethod,
  flags: {
    search: { value: 'NAME', help: 'full (default), or basic: least squares on columns or words' },
    representation: { value: 'NAME', help: `auto (default), ${representations.join(', ')}` },
    loss: { value: 'NAME', help: 'auto (default), squared or hinge' },
    preprocess: { value: 'NAME', help: `auto (default), ${recipeNames.join(', ')}` },
    kernel: { value: 'NAME', help: 'auto (default), linear or rbf' },
    lambda: { value: 'X', help: 'the ridge, above 0 (default: searched)' },
    priors: priorsFlag,
    seed: seedFlag,
  },
  directions: (model) => ClassifierModel.stateOf(model).map.rotation.cols,
  usesGroups: () => true,

  weights(model) {
    const state = ClassifierModel.stateOf(model);
    return finish(
      weightsOfFeatures(featuresIn(state.stages), columnWeights(state), state.relevance),
    );
  },

  describe(model) {
    const { choice, priors, report } = model;
    const { stages, relevance } = ClassifierModel.stateOf(model);
    const words = choiceInWords(choice);
    const samples = describeSamples(stages);
    const derived = derivationInWords(model);
    // Fields, and any representation but the plain ones, come with a scaling of their own.
    const isWeighted = choice.representation !== undefined || samples.fields !== undefined;
    return {
      features: model.featureNames?.length ?? relevance.length,
      ...samples,
      json: { choice, priors: [...priors], report },
      facts: [
        ...(derived ? [['Read as', `${choice.representation}: ${derived}`] as Fact] : []),
        ...(choice.representation === 'pieces'
          ? [['Terms', 'pieces: words, pairs of words and runs of letters'] as Fact]
          : []),
        ...(choice.loss ? [['Loss', 'hinge: each class is set against the rest'] as Fact] : []),
        ...(isWeighted && choice.preprocess === 'none'
          ? []
          : [['Scaling', `${choice.preprocess}: ${words.preprocess}`] as Fact]),
        ['Kernel', `${choice.kernel}: ${words.kernel}`],
        ['Lambda', brief(choice.lambda)],
        ['Search', `${report.candidates.length} tried on held-out rows, ${report.backend} backend`],
      ],
      notes: report.notes,
    };
  },
};
