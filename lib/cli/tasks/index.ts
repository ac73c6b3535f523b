import { loadModel } from '../../files/model-file.js';
import type { Model } from '../../store/kinds.js';
import { asUsage, type Flags, optionsFor, refuseFlags, UsageError, type Values } from '../flags.js';
import type { Session } from '../session.js';
import { autoTask, withPlainLabels } from './auto.js';
import { multiLabelTask } from './multilabel.js';
import { rfdaTask } from './rfda.js';
import { selectionUse } from './selection.js';
import { subspaceTask } from './subspace.js';
import { svmTask } from './svm.js';
import type { ModelUse, Task } from './task.js';

/** The first is the default. */
const tasks: readonly Task<Model>[] = [rfdaTask, autoTask, svmTask, multiLabelTask, subspaceTask];

const names = tasks.map(({ name }) => name).join(', ');

/** What each task says of a flag, with the names of those that say it, unless all agree. */
function helpFrom(textOf: (task: Task<Model>) => string | undefined): string {
  const texts = new Set(tasks.map(textOf));
  const users = (text: string): string =>
    tasks
      .filter((task) => textOf(task) === text)
      .map(({ name }) => name)
      .join(', ');
  return [...texts]
    .filter((text) => text !== undefined)
    .map((text) => (texts.size > 1 ? `${users(text)}: ${text}` : text))
    .join('; ');
}

function merged(flagsOf: (task: Task<Model>) => Partial<Flags>): Flags {
  const all = Object.assign({}, ...tasks.map(flagsOf)) as Flags;
  for (const [name, flag] of Object.entries(all)) {
    const help = helpFrom((task) => flagsOf(task)[name]?.help);
    all[name] = { ...flag, help, negated: helpFrom((task) => flagsOf(task)[name]?.negated) };
  }
  return all;
}

export const trainingFlags: Flags = {
  task: {
    value: 'NAME',
    help: `${names} (default: ${tasks[0].name}); auto tunes itself, and takes gaps and texts`,
  },
  ...merged((task) => task.flags),
};
export const validationFlags = merged((task) => task.validationFlags);

/** Refuses the flags of training and validation that `allowed` lacks, or lacks the --no- form of. */
export function refuseOthers(values: Values, allowed: Partial<Flags>, reason: string): void {
  const others = Object.keys({ ...trainingFlags, ...validationFlags }).filter(
    (name) => !(values[name] === false ? allowed[name]?.negated : allowed[name]),
  );
  refuseFlags(values, others, reason);
}

/** The task that --task names, with its checked options. */
export function chosenTask(values: Values): { task: Task<Model>; options: Values } {
  const task = tasks.find(({ name }) => name === (values.task ?? tasks[0].name));
  if (!task) throw new UsageError(`--task must be one of: ${names}.`);
  const flags = { ...task.flags, ...task.validationFlags };
  refuseOthers(values, { ...flags, task: trainingFlags.task }, `to the task ${task.name}`);
  const options = optionsFor(flags, values);
  asUsage(() => {
    task.check(options);
  });
  return { task, options };
}

export function suggestAuto({ task }: Values, session: Session): void {
  if (task === undefined)
    session.note(
      'With no --task, this is plain RFDA. --task auto tunes itself, and gives probabilities that can be trusted.',
    );
}

/** A saved model, and what the commands can do with its kind. */
export async function openModel(
  path: string,
  session: Session,
): Promise<{ model: Model; use: ModelUse<Model> }> {
  const stored = await loadModel(path, session.call);
  const model = stored.kind === 'classifier' ? withPlainLabels(stored) : stored;
  const use = [...tasks, selectionUse].find(({ kind }) => kind === model.kind);
  if (use) return { model, use };
  throw new UsageError(`The command cannot use a model of the kind ${model.kind}. Call loadModel.`);
}
