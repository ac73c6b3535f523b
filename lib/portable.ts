// All that needs no file system. It is the whole package in a browser, and index.ts adds the rest.
export type { CallOptions } from './backend/backend.js';
export type { BackendInfo } from './backend/engine.js';
export type { Progress } from './backend/progress.js';
export { backendInfo, configure, type Settings } from './backend/settings.js';
export { type ErrorCode, FisherSketchError } from './core/errors.js';
export type { Label, Labels } from './core/labels.js';
export type { DenseMatrix, MatrixLike, SparseMatrix } from './core/matrix.js';

export { fitRfda } from './rfda/fit.js';
export { fitRfdaMany } from './rfda/fit-many.js';
export type { RfdaModel, RfdaReport, TransformOptions } from './rfda/model.js';
export type { RfdaOptions } from './rfda/options.js';
export { type Convergence, type ConvergenceOptions, convergenceStudy } from './rfda/convergence.js';

export { createSketch, type Sketch, type SketchDescription } from './sketch/create-sketch.js';
export type { ObliviousKind, SketchKind, SketchOptions } from './sketch/spec.js';
export { checkSketch, type CheckSketchOptions, type SketchQuality } from './scores/check-sketch.js';
export {
  effectiveDegreesOfFreedom,
  type LeverageOptions,
  leverageScores,
  type RidgeLeverageOptions,
  ridgeLeverageScores,
  samplingSize,
  type SamplingSizeOptions,
} from './scores/leverage.js';
export type { DataOptions, RidgeDataOptions } from './scores/with-data.js';

export {
  accuracy,
  balancedAccuracy,
  type ClassificationReport,
  classificationReport,
  type ClassScores,
  type ConfusionMatrix,
  confusionMatrix,
} from './evaluation/metrics.js';
export type { RocCurve } from './evaluation/ranking.js';
export { logLoss, rocAuc, rocCurve } from './evaluation/score-metrics.js';
export { evaluateModel, type Evaluation, type EvaluationOptions } from './learners/evaluate.js';
export type { TaskName } from './learners/tasks.js';
export { relativeError } from './evaluation/relative-error.js';
export { type Split, type SplitOptions, stratifiedSplit } from './evaluation/splits.js';
export { takeRows } from './evaluation/take-rows.js';
export {
  crossValidate,
  type CrossValidation,
  type CrossValidationOptions,
} from './rfda/cross-validate.js';
export type { LambdaResult } from './rfda/tune.js';

export { deserializeModel, serializeModel } from './store/serialize.js';
export type { Model } from './store/kinds.js';

export {
  type BatchJob,
  type BatchOptions,
  type BatchResult,
  trainBatch,
} from './batch/train-batch.js';

export { type Clustering, type ClusterOptions, clusterSubspaces } from './subspace/cluster.js';
export { clusteringError } from './subspace/clustering-error.js';
export {
  type DetectorOptions,
  fitSubspaceDetector,
  type SubspaceDetector,
} from './subspace/detector.js';
export {
  principalAngles,
  subspaceAffinity,
  subspaceDistance,
  subspaceDistortion,
} from './subspace/geometry.js';

export { fitMultiLabel } from './multilabel/fit.js';
export type { MultiLabelModel, MultiLabelReport } from './multilabel/model.js';
export type { MultiLabelOptions } from './multilabel/options.js';
export {
  exampleF1,
  hammingLoss,
  macroF1,
  microF1,
  precisionAtK,
} from './evaluation/multilabel-metrics.js';

export { bssSample } from './selection/bss.js';
export type { WeightedSample } from './selection/columns.js';
export { fitLinearSvm, type SvmOptions } from './selection/fit-svm.js';
export type { SelectionOptions } from './selection/options.js';
export { selectFeatures } from './selection/select.js';
export type { FeatureSelection, SelectionMethod, SelectionReport } from './selection/selection.js';
export type { SvmModel, SvmReport } from './selection/svm-model.js';
export { fitClassifier } from './classifier/fit.js';
export type { ClassifierInput } from './classifier/inputs.js';
export type { ClassifierModel, ClassifierReport } from './classifier/model.js';
export type { ClassifierOptions } from './classifier/options.js';
export type { ClassifierChoice } from './classifier/search.js';
export type { RankedFeature } from './scores/importance.js';
