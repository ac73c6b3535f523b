import * as is from '../core/checks.js';
import type { Voters } from '../methods/rfda/decision-rules.js';
import { RfdaModel, type RfdaReport } from '../methods/rfda/model.js';
import type { Codec, StoredModel } from './codec.js';
import { sketchOrNull, storedReport } from './stored-report.js';

function readReport(stored: StoredModel): RfdaReport {
  const report = storedReport(stored, {
    sketch: sketchOrNull,
    solver: is.text,
    preconditioner: is.orNull(is.text),
    iterations: is.integerBetween(0),
    converged: is.trueOrFalse,
    notes: (notes, name) => is.listOf(is.text)(notes ?? [], name),
  });
  return { ...report, errorEstimates: [...stored.anyDoubles('errorEstimates')] } as RfdaReport;
}

function readVoters(stored: StoredModel, classes: number): Voters | null {
  if (!stored.has('neighbors')) return null;
  const points = stored.matrix('voters.points', undefined, classes);
  const codes = stored.indices('voters.codes', classes, points.rows);
  stored.require(new Set(codes).size === classes, 'a class has no voter');
  const weights = stored.has('voters.weights')
    ? stored.positive('voters.weights', points.rows)
    : undefined;
  return { points, codes, weights, neighbors: stored.field('neighbors', is.positiveInteger) };
}

export const rfdaCodec: Codec<RfdaModel> = {
  kind: 'rfda',
  latestVersion: 2,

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
        'voters.weights': voters?.weights,
      },
      // A reader of version 1 would give each voter one vote.
      version: voters?.weights ? 2 : 1,
    };
  },

  decode(stored) {
    const classes = stored.classes();
    const projection = stored.matrix('projection', undefined, classes.length);
    const rotation = stored.matrix('rotation', classes.length);
    const priors = stored.positive('priors', classes.length);
    stored.require(projection.rows > 0, 'it has no features');
    return new RfdaModel({
      classes,
      projection,
      rotation,
      priors,
      lambda: stored.field('lambda', is.positiveNumber),
      mean: stored.vector('mean', projection.rows),
      centroids: stored.matrix('centroids', classes.length, rotation.cols),
      eigenvalues: stored.vector('eigenvalues', rotation.cols),
      voters: readVoters(stored, classes.length),
      featureNames: stored.names('featureNames', projection.rows),
      report: readReport(stored),
    });
  },
};
