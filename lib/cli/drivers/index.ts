import { FisherSketchError } from '../../core/errors.js';
import { loadModel } from '../../files/model-file.js';
import { ClassifierModel } from '../../methods/classifier/model.js';
import type { Flags, Values } from '../../methods/flags.js';
import type { Model } from '../../store/kinds.js';
import type { AnyTask } from '../../tasks/registry.js';
import {
  defaultTask,
  givesMeasurement,
  givesOneLabel,
  taskNames,
  taskOf,
  tasks,
} from '../../tasks/registry.js';
import { asUsage, optionsFor, refuseFlags, UsageError } from '../flags.js';
import type { Session } from '../session.js';
import { classifierDriver } from './classification.js';
import type { Driver, ModelUse } from './driver.js';
import { measurementDriver } from './measurement.js';
import { multiLabelDriver } from './multilabel.js';
import { rfdaDriver } from './rfda.js';
import { selectionUse } from './selection.js';

function driverOf(task: AnyTask): Driver<Model> {
  if (task === tasks.rfda) return rfdaDriver;
  if (givesMeasurement(task)) return measurementDriver(task);
  return givesOneLabel(task) ? classifierDriver(task) : multiLabelDriver(task);
}

const names = taskNames.join(', ');

/** What each task says of a flag, with the names of those that say it, unless all agree. */
function helpFrom(textOf: (task: AnyTask) => string | undefined): string {
  const texts = new Set(Object.values(tasks).map(textOf));
  const users = (text: string): string =>
    taskNames.filter((name) => textOf(tasks[name]) === text).join(', ');
  return [...texts]
    .filter((text) => text !== undefined)
    .map((text) => (texts.size > 1 ? `${users(text)}: ${text}` : text))
    .join('; ');
}

function merged(flagsOf: (task: AnyTask) => Partial<Flags>): Flags {
  const all = Object.assign({}, ...Object.values(tasks).map(flagsOf)) as Flags;
  for (const [name, flag] of Object.entries(all)) {
    const help = helpFrom((task) => flagsOf(task)[name]?.help);
    all[name] = { ...flag, help, negated: helpFrom((task) => flagsOf(task)[name]?.negated) };
  }
  return all;
}

export const trainingFlags: Flags = {
  task: {
    value: 'NAME',
    help: `${names} (default: ${defaultTask}); auto tunes itself, and takes gaps, texts and --fields; regression does so for a number`,
  },
  ...merged((task) => task.flags),
};
export const validationFlags = merged((task) => driverOf(task).validationFlags);

/** Refuses the flags of training and validation that `allowed` lacks, or lacks the --no- form of. */
export function refuseOthers(values: Values, allowed: Partial<Flags>, reason: string): void {
  const others = Object.keys({ ...trainingFlags, ...validationFlags }).filter(
    (name) => !(values[name] === false ? allowed[name]?.negated : allowed[name]),
  );
  refuseFlags(values, others, reason);
}

/** The task that --task names, with its checked options. */
export function chosenTask(values: Values): { task: Driver<Model>; options: Values } {
  const name = taskNames.find((each) => each === (values.task ?? defaultTask));
  if (!name) throw new UsageError(`--task must be one of: ${names}.`);
  const driver = driverOf(tasks[name]);
  const flags = { ...tasks[name].flags, ...driver.validationFlags };
  refuseOthers(values, { ...flags, task: trainingFlags.task }, `to the task ${name}`);
  const options = optionsFor(flags, values);
  asUsage(() => {
    driver.check(options);
  });
  return { task: driver, options };
}

export function suggestAuto({ task }: Values, session: Session): void {
  if (task === undefined)
    session.note(
      'With no --task, this is plain RFDA. --task auto tunes itself, and gives probabilities that can be trusted.',
    );
}

/** A program may have trained it on booleans, which a file holds as words. */
function withPlainLabels(model: ClassifierModel): ClassifierModel {
  const state = ClassifierModel.stateOf(model);
  if (!state.areBooleans) return model;
  const map = { ...state.map, classes: model.classes.map(String) };
  return new ClassifierModel({ ...state, map, areBooleans: false });
}

type FittedModel = Exclude<Model, { kind: 'accumulator' }>;

/** A model, and what the commands can do with its kind. */
interface OpenModel {
  model: FittedModel;
  use: ModelUse<Model>;
}

export function withUse(stored: FittedModel): OpenModel {
  const model = stored.kind === 'classifier' ? withPlainLabels(stored) : stored;
  const task = taskOf(model);
  return { model, use: task ? driverOf(task) : selectionUse };
}

export async function openModel(path: string, session: Session): Promise<OpenModel> {
  const stored = await loadModel(path, session.call);
  if (stored.kind !== 'accumulator') return withUse(stored);
  throw new FisherSketchError(
    'BAD_MODEL',
    `${path} is an accumulator, and no model yet. Save what its fit() gives.`,
  );
}
