// What the command does alike for every task.
import type { Backend } from '../../backend/backend.js';
import type { Label } from '../../core/labels.js';
import { listNames } from '../../core/printable.js';
import { type FieldKind, fieldKinds } from '../../data/field-kinds.js';
import type { CheckedRows } from '../../data/row-forms.js';
import type { Examples, TargetForm, Targets, TrainingSet } from '../../data/training-set.js';
import { examplesIn, readingFor } from '../../files/for-task.js';
import { relevanceIn } from '../../methods/feature-weights.js';
import type { Values } from '../../methods/flags.js';
import { fitWith, readExamples } from '../../methods/method.js';
import { featureCount, mixedFields } from '../../report/model-inputs.js';
import type { Page, Provenance } from '../../report/page.js';
import type { AnyTask, TaskModel } from '../../tasks/registry.js';
import { labelSetsOf, labelsOf, type LoadedData, measurementsOf, storedLayout } from '../data.js';
import { aligned } from '../session.js';
import type { Driver, Findings, Work } from './driver.js';
import { recordInputs } from './model-fields.js';
import { heldOutOr, trainingOptions } from './validation.js';

/** The options of the task's function, from the values of its flags. */
export function optionsOf(task: AnyTask, values: Values): Values {
  const options = trainingOptions(values);
  return task.fromFlags?.(options) ?? options;
}

function examplesFor(task: AnyTask, data: LoadedData): Examples {
  const { areSets, areMeasured } = task.targets;
  const targetsOf = areSets ? labelSetsOf : areMeasured ? measurementsOf : labelsOf;
  return { ...examplesIn(data, task), y: targetsOf(data) };
}

export function readSet<Y extends Targets>(
  backend: Backend,
  task: AnyTask & { targets: TargetForm<Y> },
  data: LoadedData,
): Promise<TrainingSet<CheckedRows, Y>> {
  return readExamples<CheckedRows, Y>(backend, task, examplesFor(task, data));
}

/** Fits all rows. The model keeps what `features` needs to rank its weights. */
export async function fitAll(task: AnyTask, { data, options, session }: Work): Promise<TaskModel> {
  const given = { ...optionsOf(task, options), ...session.call };
  const model = await fitWith(task, examplesFor(task, data), given);
  for (const warning of task.warnings?.(model) ?? []) session.note(warning);
  if (task.weights && !task.weights(model).relevance) {
    const how = {
      y: task.targets.areSets ? undefined : data.y,
      standardize: options.standardize === true,
      weights: data.weights,
    };
    model.pedigree.relevance = await relevanceIn(data.X, how, session.call);
  }
  return model;
}

const capitalised = (words: string): string => words.charAt(0).toUpperCase() + words.slice(1);

function fieldsByKind(fields: Record<string, FieldKind>): string[][] {
  return fieldKinds.flatMap((kind) => {
    const names = Object.keys(fields).filter((name) => fields[name] === kind);
    return names.length > 0 ? [[`${capitalised(kind)} fields`, listNames(names, 10)]] : [];
  });
}

/** What sets a kind of target apart. `Judged` is how a model did on some rows. */
export interface Judging<Trained, Judged> {
  validate(work: Work): Promise<Judged>;
  judge(model: Trained, work: Work, from: Provenance): Promise<Judged>;
  summarize(judged: Judged, work: Work, model?: Trained): Omit<Findings, 'page'>;
  page(model: Trained, judged: Judged, work: Work): Promise<Page>;
}

export function commonDriver<Trained extends TaskModel, Judged>(
  task: AnyTask,
  own: Judging<Trained, Judged>,
): Omit<Driver<Trained>, 'predict' | 'validationFlags'> {
  const fit = (work: Work): Promise<Trained> => fitAll(task, work) as Promise<Trained>;
  const classesOf = (model: TaskModel): Label[] | undefined =>
    'classes' in model ? (model.classes as Label[]) : undefined;
  const { takesAnySamples, takesGaps, takesFiles } = task.rows;
  return {
    reads: {
      ...readingFor(task),
      takesAnySamples,
      takesWeights: task.takesWeights,
      takesMeasurement: task.targets.areMeasured,
      mayStayOnDisk: takesFiles,
    },
    check: (options) => task.readOptions(optionsOf(task, options)),

    describe(model) {
      const { features, json, facts, notes = [] } = task.describe(model);
      const [classes, fields] = [classesOf(model), mixedFields(model)];
      const rows = [
        [capitalised(featureCount(model).noun), features],
        ...(fields ? fieldsByKind(fields) : []),
        ...(classes ? [['Classes', `${classes.length}: ${listNames(classes)}`]] : []),
        ...facts,
      ];
      return { json: { features, fields, classes, ...json }, lines: [...aligned(rows), ...notes] };
    },

    inputs(model) {
      const { features: cols, readsTexts, fields, marks } = task.describe(model);
      const [classes, { featureNames }] = [classesOf(model), model];
      const layout = storedLayout(model);
      // Records of numbers alone give a model that takes a matrix too. Its files are read as in training.
      const kinds = fields ?? (layout.fieldNames && 'fields' in model ? model.fields : undefined);
      if (kinds) return { ...recordInputs(kinds, featureNames, layout), marks, classes };
      return readsTexts
        ? { cols: 0, texts: true, classes }
        : { cols, featureNames, classes, toleratesAbsent: takesGaps };
    },

    async train(work) {
      const model = await fit(work);
      const judge = (): Promise<Judged> =>
        heldOutOr(work.session, own.validate(work), () => own.judge(model, work, 'training rows'));
      return { model, page: async () => own.page(model, await judge(), work) };
    },

    async evaluate(model, work) {
      const judged = await own.judge(model, work, 'rows of this file');
      return { ...own.summarize(judged, work, model), page: () => own.page(model, judged, work) };
    },

    async crossValidate(work) {
      const judged = await own.validate(work);
      const page = async (): Promise<Page> => own.page(await fit(work), judged, work);
      return { ...own.summarize(judged, work), page };
    },
  };
}
