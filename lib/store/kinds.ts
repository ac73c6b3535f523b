import type { ClassLabel, Label } from '../core/labels.js';
import type { Accumulator } from '../methods/accumulator/model.js';
import type { ClassifierModel } from '../methods/classifier/model.js';
import type { MultiLabelModel } from '../methods/multilabel/model.js';
import type { RegressorModel } from '../methods/regressor/model.js';
import type { RfdaModel } from '../methods/rfda/model.js';
import type { FeatureSelection } from '../methods/selection/selection.js';
import type { SubspaceDetector } from '../methods/subspace/detector-model.js';
import type { SvmModel } from '../methods/svm/model.js';
import { accumulatorCodec } from './accumulator-codec.js';
import { classifierCodec } from './classifier-codec.js';
import type { Codec } from './codec.js';
import { detectorCodec } from './detector-codec.js';
import { multiLabelCodec } from './multilabel-codec.js';
import { regressorCodec } from './regressor-codec.js';
import { rfdaCodec } from './rfda-codec.js';
import { selectionCodec } from './selection-codec.js';
import { svmCodec } from './svm-codec.js';

/** Any model that can be saved. Its `kind` tells which it is, and `L` is the type of a classifier's labels. */
export type Model<L extends ClassLabel = ClassLabel> =
  | ClassifierModel<L>
  | RfdaModel<Extract<L, Label>>
  | SvmModel
  | FeatureSelection
  | MultiLabelModel
  | SubspaceDetector
  | RegressorModel
  | Accumulator<Extract<L, Label>>;

/** @internal */
export const codecs: readonly Codec<Model>[] = [
  classifierCodec,
  rfdaCodec,
  svmCodec,
  selectionCodec,
  multiLabelCodec,
  detectorCodec,
  regressorCodec,
  accumulatorCodec,
];
