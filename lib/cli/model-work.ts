import type { ReadJob } from '../files/read-job.js';
import type { Flags, Values } from '../methods/flags.js';
import { absentRule } from '../predict/names/match.js';
import type { Model } from '../store/kinds.js';
import { inputsOf, loadData, storedLayout } from './data.js';
import type { ModelUse, Work } from './drivers/driver.js';
import { openModel } from './drivers/index.js';
import { asUsage, refuseFlags } from './flags.js';
import type { Session } from './session.js';

export const modelAndData = {
  '<model>': 'a file that train wrote',
  '<data>': 'a file or folder with the features that the model was trained on',
};

export const matchingHelp: Record<string, Flags> = {
  'Matching the model:': {
    absent: {
      value: 'WHAT',
      help: "what the model's features are where the file lacks them: zero, gap or refuse (default: up to a tenth are gaps, if the model takes gaps)",
    },
  },
};

/** Loads a model, and reads a file the way its training file was read. */
export async function openModelWork(
  [modelPath = '', dataPath = '']: (string | undefined)[],
  values: Values,
  session: Session,
  labelUse: ReadJob['labelUse'],
): Promise<{ model: Model; use: ModelUse<Model>; work: Work }> {
  const { model, use } = await openModel(modelPath, session);
  if (!('classes' in model))
    refuseFlags(
      values,
      ['positive', 'threshold'],
      `to a model of the kind ${model.kind}, which has no two classes to choose between`,
    );
  const absent =
    values.absent === undefined ? undefined : asUsage(() => absentRule(values.absent, 'absent'));
  const importanceShare = model.importanceShare.bind(model);
  const training = { ...inputsOf(model, use.inputs(model)), absent, importanceShare };
  // The figures of any model of classes can be weighted, even if its task takes no weights.
  const reads = { ...use.reads, ...('classes' in model && { takesWeights: true }) };
  const data = await loadData(dataPath, { ...reads, ...values }, session, {
    labelUse,
    training,
  });
  const options = { positive: storedLayout(model).positive, ...values };
  return { model, use, work: { data, options, session } };
}
