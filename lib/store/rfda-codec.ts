import {
  integerBetween,
  listOf,
  positiveInteger,
  positiveNumber,
  text,
  trueOrFalse,
} from '../core/options.js';
import type { Voters } from '../methods/rfda/decision-rules.js';
import { RfdaModel, type RfdaReport } from '../methods/rfda/model.js';
import type { Codec, StoredModel } from './codec.js';
import { storedSketchReport } from './stored-report.js';

function readReport(stored: StoredModel): RfdaReport {
  const report = storedSketchReport(stored);
  text(report.solver, 'report.solver');
  if (report.preconditioner !== null) text(report.preconditioner, 'report.preconditioner');
  integerBetween(0)(report.iterations, 'report.iterations');
  trueOrFalse(report.converged, 'report.converged');
  listOf(text)(report.notes ?? [], 'report.notes');
  return { ...report, errorEstimates: [...stored.anyDoubles('errorEstimates')] } as RfdaReport;
}

function readVoters(stored: StoredModel, classes: number): Voters | null {
  if (!stored.has('neighbors')) return null;
  const points = stored.matrix('voters.points', undefined, classes);
  const codes = stored.indices('voters.codes', classes, points.rows);
  stored.require(new Set(codes).size === classes, 'a class has no voter');
  return { points, codes, neighbors: stored.field('neighbors', positiveInteger) };
}

export const rfdaCodec: Codec<RfdaModel> = {
  kind: 'rfda',
  owns: (value) => value instanceof RfdaModel,

  encode(model) {
    const state = RfdaModel.stateOf(model);
    const { classes, lambda, featureNames, voters } = state;
    const { mean, projection, rotation, centroids, eigenvalues, priors } = state;
    const { errorEstimates, ...report } = state.report;
    return {
      fields: { classes, lambda, featureNames, neighbors: voters?.neighbors, report },
      tensors: {
        mean,
        projection,
        rotation,
        centroids,
        eigenvalues,
        priors,
        errorEstimates: Float64Array.from(errorEstimates),
        'voters.points': voters?.points,
        'voters.codes': voters?.codes,
      },
    };
  },

  decode(stored) {
    const classes = stored.classes();
    const projection = stored.matrix('projection', undefined, classes.length);
    const rotation = stored.matrix('rotation', classes.length);
    const priors = stored.vector('priors', classes.length);
    stored.require(projection.rows > 0, 'it has no features');
    stored.require(
      priors.every((prior) => prior > 0),
      'a prior is not positive',
    );
    return new RfdaModel({
      classes,
      projection,
      rotation,
      priors,
      lambda: stored.field('lambda', positiveNumber),
      mean: stored.vector('mean', projection.rows),
      centroids: stored.matrix('centroids', classes.length, rotation.cols),
      eigenvalues: stored.vector('eigenvalues', rotation.cols),
      voters: readVoters(stored, classes.length),
      featureNames: stored.names('featureNames', projection.rows),
      report: readReport(stored),
    });
  },
};
