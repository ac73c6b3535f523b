// Splits a score among the features of a row.
import type { Plan } from '../../../backend/kernel.js';
import type { Shapes } from '../../../backend/kernels/shapes.js';
import { countingUp, type Data, denseRow, isSparse } from '../../../core/matrix.js';
import { atOnce, type Steps } from '../../../core/steps.js';
import { isRecordTable, tableReader } from '../../../data/records/table.js';
import { featuresIn, originOf } from '../../../features/columns.js';
import type { NamedFeatures } from '../../../features/stage.js';
import { piecesStage } from '../../../features/stages/inputs.js';
import { shapesStage } from '../../../features/stages/shapes.js';
import type { Terms } from '../../../features/text/terms.js';
import type { StagedBlock } from '../staged-blocks.js';
import { rbfBasisIn, type TunedState } from '../state.js';
import { type ColumnParts, type FeatureParts, listed } from './parts.js';
import { rbfSplit } from './rbf.js';
import { columnsBeforeTexts, type LearntFields, recordSplit } from './records.js';
import { amountsByPosition } from './shapes.js';
import { wordSplit } from './texts.js';

export interface SplitModel extends Pick<TunedState, 'stages' | 'relevance'> {
  /** The mean of the training rows after all stages. */
  averageRow(): Plan<Float64Array>;
}

/** The weights that some columns have, after all stages, in the score that is split. */
type Weigher = (columns: Int32Array) => Steps<Float64Array>;

/** For row i of a block. */
type Split<Parts> = (block: StagedBlock, i: number, weigh: Weigher) => Plan<Parts>;

/** The first `centred` columns of row i, and those of the others that it stores. */
function entriesOf(
  x: Data,
  i: number,
  centred: number,
): { columns: Int32Array; values: Float64Array } {
  if (!isSparse(x) || centred >= x.cols)
    return { columns: countingUp(x.cols), values: denseRow(x, i) };
  const [columns, values] = [[...countingUp(centred)], [...denseRow(x, i, centred)]];
  for (let at = x.indptr[i]; at < x.indptr[i + 1]; at++) {
    if (x.indices[at] < centred) continue;
    columns.push(x.indices[at]);
    values.push(x.data[at]);
  }
  return { columns: Int32Array.from(columns), values: Float64Array.from(values) };
}

/**
 * By the columns that the stages give. The first `centred` are compared with the training rows, and the
 * others, which are terms of texts, with their absence. `ofValues` is the part that is in proportion to them.
 */
function* columnSplit(
  model: SplitModel,
  centred: number,
): Plan<Split<ColumnParts & { ofValues: Float64Array }>> {
  const basis = rbfBasisIn(model.stages);
  const curved = basis && (yield* rbfSplit(basis, yield* model.averageRow(), centred));
  const average = basis || centred === 0 ? undefined : yield* model.averageRow();
  return function* ({ staged, features }, i, weigh) {
    const { columns, values } = entriesOf(staged, i, centred);
    const weights = yield* weigh(curved ? countingUp(features.cols) : columns);
    const ofValues = curved
      ? yield* curved(columns, values, weights)
      : values.map((value, k) => weights[k] * value);
    // Subtracting first keeps the digits of a column with a large mean.
    const amounts = average
      ? values.map((value, k) => weights[k] * (value - (k < centred ? average[k] : 0)))
      : ofValues;
    return { columns, amounts, ofValues };
  };
}

function* splitOfRecords(state: SplitModel, records: unknown): Plan<Split<FeatureParts>> {
  const fields = state.stages[0].learnt as LearntFields;
  const table = isRecordTable(records) ? records : yield* tableReader(fields)(records as unknown[]);
  const centred = columnsBeforeTexts(fields, state.relevance.length);
  const byColumn = yield* columnSplit(state, centred);
  const byField = recordSplit(fields, featuresIn(state.stages) as Required<NamedFeatures>, table);
  return function* (block, i, weigh) {
    const encoded = denseRow(block.given, i, centred);
    return listed(yield* byField(block.first + i, encoded, yield* byColumn(block, i, weigh)));
  };
}

function* splitOfPieces(state: SplitModel, texts: string[]): Plan<Split<FeatureParts>> {
  const byColumn = yield* columnSplit(state, 0);
  const byWord = wordSplit(state.stages[0].learnt as Terms);
  return function* (block, i, weigh) {
    return listed(yield* byWord(texts[block.first + i], yield* byColumn(block, i, weigh)));
  };
}

/** For a matrix, or for counts of words. */
function* splitOfColumns(state: SplitModel, isText: boolean): Plan<Split<FeatureParts>> {
  const { stages, relevance } = state;
  const names = featuresIn(stages)?.names;
  const shapes = stages.find(({ name }) => name === shapesStage.name)?.learnt as Shapes | undefined;
  const centred = isText ? 0 : (shapes?.thresholds.length ?? relevance.length);
  const byColumn = yield* columnSplit(state, centred);
  return function* (block, i, weigh) {
    const { amounts, ofValues: whereFiring } = yield* byColumn(block, i, weigh);
    // The stages keep the order of a text's entries.
    const { columns, values } = entriesOf(block.given, i, isText ? 0 : Infinity);
    return {
      amounts: yield* shapes
        ? amountsByPosition(shapes, block.given, i, { amounts, whereFiring })
        : atOnce(amounts),
      featureAt: (k) => ({ index: columns[k], name: names?.[columns[k]], value: values[k] }),
    };
  };
}

/** `samples` are the rows as the user gave them. */
export function featureSplit(state: SplitModel, samples: unknown): Plan<Split<FeatureParts>> {
  const { isText, isMixed } = originOf(state.stages);
  if (isMixed) return splitOfRecords(state, samples);
  if (state.stages[0].name === piecesStage.name) return splitOfPieces(state, samples as string[]);
  return splitOfColumns(state, isText);
}
