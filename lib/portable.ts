// All that needs no file system. It is the whole package in a browser, and index.ts adds the rest.
export type { CallOptions } from './backend/backend.js';
export type { BackendInfo } from './backend/engine.js';
export type { Progress } from './backend/progress.js';
export { backendInfo, configure, type Settings } from './backend/settings.js';
export { type ErrorCode, FisherSketchError } from './core/errors.js';
export type { Label, Labels } from './core/labels.js';
export type { DenseMatrix, MatrixLike, SparseMatrix } from './core/matrix.js';

export { fitRfda } from './methods/rfda/fit.js';
export { fitRfdaMany } from './methods/rfda/fit-many.js';
export type { RfdaModel, RfdaReport, TransformOptions } from './methods/rfda/model.js';
export type { RfdaOptions } from './methods/rfda/options.js';
export {
  type Convergence,
  type ConvergenceOptions,
  convergenceStudy,
} from './methods/rfda/convergence.js';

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
export type { Interval } from './evaluation/intervals.js';
export type { RocCurve } from './evaluation/ranking.js';
export { logLoss, rocAuc, rocCurve } from './evaluation/score-metrics.js';
export { evaluateModel, type Evaluation, type EvaluationOptions } from './tasks/evaluate.js';
export type { TaskName } from './tasks/registry.js';
export { relativeError } from './evaluation/relative-error.js';
export { type Split, type SplitOptions, stratifiedSplit } from './evaluation/splits.js';
export { takeRows } from './data/take-rows.js';
export {
  crossValidate,
  type CrossValidation,
  type CrossValidationOptions,
} from './methods/rfda/cross-validate.js';
export type { LambdaResult } from './methods/rfda/tune.js';

export { deserializeModel, serializeModel } from './store/serialize.js';
export type { Model } from './store/kinds.js';

export {
  type BatchJob,
  type BatchOptions,
  type BatchResult,
  trainBatch,
} from './batch/train-batch.js';
export type { BatchProgress } from './batch/tally.js';

export {
  type Clustering,
  type ClusterOptions,
  clusterSubspaces,
} from './methods/subspace/cluster.js';
export { clusteringError } from './methods/subspace/clustering-error.js';
export { type DetectorOptions, fitSubspaceDetector } from './methods/subspace/detector.js';
export type { SubspaceDetector } from './methods/subspace/detector-model.js';
export type { NamedRows } from './predict/names/named-rows.js';
export type { PredictOptions } from './predict/trained-model.js';
export {
  principalAngles,
  subspaceAffinity,
  subspaceDistance,
  subspaceDistortion,
} from './methods/subspace/geometry.js';

export { fitMultiLabel } from './methods/multilabel/fit.js';
export type { MultiLabelModel, MultiLabelReport } from './methods/multilabel/model.js';
export type { MultiLabelOptions } from './methods/multilabel/options.js';
export {
  exampleF1,
  hammingLoss,
  macroF1,
  microF1,
  precisionAtK,
} from './evaluation/multilabel-metrics.js';

export { bssSample } from './methods/selection/bss.js';
export type { WeightedSample } from './methods/selection/columns.js';
export { fitLinearSvm, type SvmOptions } from './methods/svm/fit.js';
export type { SelectionOptions } from './methods/selection/options.js';
export { selectFeatures } from './methods/selection/select.js';
export type {
  FeatureSelection,
  SelectionMethod,
  SelectionReport,
} from './methods/selection/selection.js';
export type { SvmModel, SvmReport } from './methods/svm/model.js';
export { fitClassifier } from './methods/classifier/fit.js';
export type { FieldKind } from './data/field-kinds.js';
export type { ClassifierInput } from './data/row-forms.js';
export type { ExplainedPart } from './methods/tuned/explain/parts.js';
export type { ExplainOptions } from './methods/tuned/model.js';
export type { Explanation } from './methods/classifier/explain.js';
export type { ClassifierModel } from './methods/classifier/model.js';
export type { ClassifierChoice, ClassifierReport } from './methods/classifier/state.js';
export type { ClassifierOptions } from './methods/classifier/options.js';
export type { RankedFeature } from './scores/importance.js';

export type { PredictionIntervals } from './evaluation/learner.js';
export type { RegressorExplanation } from './methods/regressor/explain.js';
export { fitRegressor } from './methods/regressor/fit.js';
export type { IntervalOptions, RegressorModel } from './methods/regressor/model.js';
export type { RegressorOptions } from './methods/regressor/options.js';
export type { RegressorChoice, RegressorReport } from './methods/regressor/state.js';
export type { RegressionEvaluation } from './tasks/evaluate-measurements.js';

export {
  type Accumulator,
  type AccumulatorFitOptions,
  type AccumulatorRowOptions,
  createAccumulator,
} from './methods/accumulator/model.js';
