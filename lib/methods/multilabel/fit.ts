import type { Backend } from '../../backend/backend.js';
import { readMatrix } from '../../backend/inspect.js';
import { invalidArgument } from '../../core/errors.js';
import { countingUp, type Data, type MatrixLike } from '../../core/matrix.js';
import { samplesOr } from '../../data/any-samples.js';
import { type LabelSets, setsAsClasses } from '../../data/label-sets.js';
import { notesOnLeaks, notesOnSchema } from '../../data/records/notes.js';
import type { RecordTable } from '../../data/records/table.js';
import { isMatrix, readGappyMatrix, type Samples } from '../../data/row-forms.js';
import { setsOfLabels, type TrainingSet } from '../../data/training-set.js';
import { type Columns, learnColumns } from '../../features/columns.js';
import { learnStages } from '../../features/passes.js';
import { profileOf } from '../../features/profile.js';
import { recipeNamed } from '../../features/registry.js';
import { copyViewed } from '../../operator/viewed.js';
import { fitWith, type Method } from '../method.js';
import { fitHingeTags } from './fit-hinge.js';
import { fitVotes } from './fit-votes.js';
import { largestOrder } from './leave-one-out.js';
import { MultiLabelModel, type MultiLabelState } from './model.js';
import type { MultiLabelOptions, MultiLabelSettings } from './options.js';
import { readMultiLabelOptions } from './options.js';

export type TaggedRows = Data | readonly string[] | RecordTable;
type TaggedSet = TrainingSet<TaggedRows, LabelSets>;

/** The vote on texts or records, once their gaps are filled. */
async function fitVotesOnSamples(
  backend: Backend,
  input: Columns,
  { y }: TaggedSet,
  settings: MultiLabelSettings,
): Promise<Omit<MultiLabelState, 'featureNames' | 'labelNames'>> {
  const profile = await profileOf(backend, input.x);
  const { stages, ...viewed } = await learnStages(backend, recipeNamed('none'), {
    x: input.x,
    profile,
  });
  const X = await copyViewed(backend, { ...viewed, rows: countingUp(y.rows) });
  return { ...(await fitVotes(backend, { X, y }, settings)), stages: [...input.stages, ...stages] };
}

export const multiLabelMethod: Method<
  MultiLabelModel,
  MultiLabelSettings,
  TaggedRows,
  LabelSets,
  MultiLabelState
> = {
  kind: 'multilabel',
  searchOrder: (rows, cols) => Math.min(rows, cols, largestOrder),
  modelOf: (state, backend) => new MultiLabelModel(state, backend),
  rows: samplesOr((X) => readMatrix(X, 'X')),
  targets: setsOfLabels,
  readOptions: readMultiLabelOptions,

  async train(backend, set, settings) {
    const { X, y, schema, featureNames, labelNames } = set;
    const wasMatrix = isMatrix(X) && !schema;
    const { method = wasMatrix ? 'neighbors' : 'hinge' } = settings;
    if (method === 'neighbors' && settings.groups)
      throw invalidArgument("groups is for method: 'hinge'. Pass that, or leave groups out.");
    if (wasMatrix && method === 'neighbors')
      return {
        ...(await fitVotes(backend, { X, y }, settings)),
        stages: [],
        featureNames,
        labelNames,
      };
    const rows = wasMatrix ? await backend.perform(readGappyMatrix(X)) : X;
    const input = await backend.perform(learnColumns({ ...set, X: rows }, 'pieces'));
    const fit = method === 'hinge' ? fitHingeTags : fitVotesOnSamples;
    const state = await fit(backend, input, set, settings);
    const leaks = schema
      ? await backend.perform(notesOnLeaks(set, await backend.perform(setsAsClasses(y))))
      : [];
    const notes = [...leaks, ...notesOnSchema(schema), ...(state.report.notes ?? [])];
    return { ...state, report: { ...state.report, notes }, featureNames: undefined, labelNames };
  },
};

/**
 * Learns to give rows several labels at once. For a matrix, least squares embeds the rows and the
 * nearest training rows vote (Gong, Yuan and Bao). For texts and records, each label gets a
 * calibrated hinge.
 *
 * @param X - n samples: a matrix, dense or sparse; an array of texts; or an array of objects. Float
 * arrays are borrowed, and never changed.
 * @param Y - A list of names for each row; or n×q, with 1 where a row has a label and 0 elsewhere.
 * @example
 * const model = await fitMultiLabel(tickets, [['billing', 'urgent'], [], ['login']]);
 * const [tags] = await model.predictNames(['I was charged twice']); // ['billing']
 * @throws `INVALID_ARGUMENT`, `SHAPE_MISMATCH` or `NOT_FINITE` for bad data or options;
 * `TOO_LARGE` beyond the memory limit; `NOT_CONVERGED` if the tolerance cannot be met.
 */
export function fitMultiLabel(
  X: Samples,
  Y: MatrixLike | readonly (readonly string[])[],
  options?: MultiLabelOptions,
): Promise<MultiLabelModel> {
  return fitWith(multiLabelMethod, { X, y: Y }, options);
}
