// New rows at each step on their way through a model, for the methods that look behind a prediction.
import type { Backend } from '../../backend/backend.js';
import { overflowError } from '../../backend/inspect.js';
import { call, type Plan } from '../../backend/kernel.js';
import { findNonFinite } from '../../backend/kernels/inspection.js';
import { type Data, type Matrix, rowsBetween } from '../../core/matrix.js';
import { Replay } from '../../features/replay.js';
import { rbfStage } from '../../features/stages/rbf.js';
import { eachRawBlock, type RawMatrix } from '../../operator/viewed.js';
import { rbfBasisIn, type TunedState } from './state.js';

/** A model's map, which gives so many `outputs` for a row that has passed the stages. */
export interface Scoring {
  outputs: number;
  scores(features: Data): Plan<Matrix>;
}

export interface StagedBlock {
  /** The number of its first row. */
  first: number;
  /** Before the stages that take a matrix. */
  given: Data;
  /** After the stages, but before any RBF. */
  staged: Data;
  /** What the linear map takes. */
  features: Data;
  scores: Matrix;
}

export async function eachStagedBlock(
  backend: Backend,
  state: TunedState,
  scoring: Scoring,
  x: RawMatrix,
  use: (block: StagedBlock) => Plan<void>,
): Promise<void> {
  const basis = rbfBasisIn(state.stages);
  const curve = basis && rbfStage.replay?.(basis);
  const outputs = Math.max(scoring.outputs, basis?.points.cols ?? 0);
  const stages = state.stages.filter(({ name }) => name !== rbfStage.name);
  const replay = new Replay(stages, state.relevance.length, outputs);
  await eachRawBlock(backend, x, (rows, top) =>
    backend.perform(
      replay.eachBlock(rows, function* (staged, first) {
        const features = curve ? yield* curve(staged) : staged;
        const scores = yield* scoring.scores(features);
        if ((yield* call(findNonFinite, { values: scores.data })) >= 0) throw overflowError('X');
        const given = rowsBetween(rows, first, first + staged.rows);
        yield* use({ first: top + first, given, staged, features, scores });
      }),
    ),
  );
}
