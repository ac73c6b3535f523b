import type { MultiLabelModel } from '../../multilabel/model.js';
import type { RfdaModel } from '../../rfda/model.js';
import type { FeatureSelection } from '../../selection/selection.js';
import type { SvmModel } from '../../selection/svm-model.js';
import type { SubspaceDetector } from '../../subspace/detector.js';

/** Any model that can be saved. Its `kind` tells which it is. */
export type Model = RfdaModel | SvmModel | FeatureSelection | MultiLabelModel | SubspaceDetector;
