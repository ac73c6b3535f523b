import { Backend } from '../backend/backend.js';
import { readFiniteMatrix } from '../backend/inspect.js';
import type { Plan } from '../backend/kernel.js';
import { requireMemory } from '../backend/memory.js';
import * as is from '../core/checks.js';
import { requireNotEmpty } from '../core/input.js';
import { type Data, denseRow, type MatrixLike } from '../core/matrix.js';
import type { LabelSets } from '../data/label-sets.js';
import { bestLabels, labelsInRow, readLabelSets, requireAsMany } from '../data/label-sets.js';

/** How often one label, or the labels of one row, were true, predicted, and both. */
export interface Tally {
  actual: number;
  predicted: number;
  hits: number;
}

/** 1 where there was nothing to find and nothing was predicted. */
export function f1Of({ actual, predicted, hits }: Tally): number {
  return actual + predicted === 0 ? 1 : (2 * hits) / (actual + predicted);
}

function readPair<Other extends Data>(
  Y: unknown,
  other: Plan<Other>,
  name: string,
): [LabelSets, Other] {
  const backend = new Backend({ backend: 'js' });
  const truth = backend.performSync(readLabelSets(Y, 'Y'));
  const given = backend.performSync(other);
  requireNotEmpty(truth, 'Y');
  requireAsMany('rows', [name, given.rows], ['Y', truth.rows]);
  requireAsMany('columns', [name, given.cols], ['Y', truth.cols]);
  return [truth, given];
}

export interface Comparison {
  hammingLoss: number;
  exampleF1: number;
  microF1: number;
  macroF1: number;
  /** The labels that are true or predicted somewhere. */
  byLabel: Map<number, Tally>;
}

/** All the scores of the predictions P, in one pass. */
export function compareLabelSets(Y: MatrixLike, P: MatrixLike): Comparison {
  const [truth, guesses] = readPair(Y, readLabelSets(P, 'P'), 'P');
  const { rows, cols } = truth;
  const byLabel = new Map<number, Tally>();
  const tallyOf = (label: number): Tally => {
    const tally = byLabel.get(label) ?? { actual: 0, predicted: 0, hits: 0 };
    byLabel.set(label, tally);
    return tally;
  };
  const all = { actual: truth.data.length, predicted: guesses.data.length, hits: 0 };
  let rowTotal = 0;
  for (let i = 0; i < rows; i++) {
    const actual = new Set(labelsInRow(truth, i));
    const predicted = labelsInRow(guesses, i);
    const hits = predicted.filter((label) => actual.has(label));
    for (const label of actual) tallyOf(label).actual++;
    for (const label of predicted) tallyOf(label).predicted++;
    for (const label of hits) tallyOf(label).hits++;
    all.hits += hits.length;
    rowTotal += f1Of({ actual: actual.size, predicted: predicted.length, hits: hits.length });
  }
  const labelTotal = [...byLabel.values()].reduce(
    (sum, tally) => sum + f1Of(tally),
    cols - byLabel.size,
  );
  return {
    hammingLoss: (all.actual + all.predicted - 2 * all.hits) / (rows * cols),
    exampleF1: rowTotal / rows,
    microF1: f1Of(all),
    macroF1: labelTotal / cols,
    byLabel,
  };
}

/** The share of entries in which the n×q 0/1 matrices Y (true) and P (predicted) differ. */
export function hammingLoss(Y: MatrixLike, P: MatrixLike): number {
  return compareLabelSets(Y, P).hammingLoss;
}

/** The mean F1 of the rows of two n×q 0/1 matrices. A row with no true and no predicted label scores 1. */
export function exampleF1(Y: MatrixLike, P: MatrixLike): number {
  return compareLabelSets(Y, P).exampleF1;
}

/** The F1 of all entries of two n×q 0/1 matrices together. It is 1 if both are zero. */
export function microF1(Y: MatrixLike, P: MatrixLike): number {
  return compareLabelSets(Y, P).microF1;
}

/** The mean F1 of the labels of two n×q 0/1 matrices. One never true and never predicted scores 1. */
export function macroF1(Y: MatrixLike, P: MatrixLike): number {
  return compareLabelSets(Y, P).macroF1;
}

/**
 * The share of each row's `k` highest-scoring labels that are true, averaged over the rows. Y and
 * `scores` are n×q, and k is from 1 to q. Of equal scores, the lower label number comes first.
 */
export function precisionAtK(Y: MatrixLike, scores: MatrixLike, k: number): number {
  const [truth, given] = readPair(Y, readFiniteMatrix(scores, 'scores'), 'scores');
  const { rows, cols } = given;
  is.integerBetween(1, cols)(k, 'k');
  requireMemory(8 * cols, `Ranking ${cols} labels`, 'Use fewer labels');

  let hits = 0;
  for (let i = 0; i < rows; i++) {
    const actual = new Set(labelsInRow(truth, i));
    hits += bestLabels(denseRow(given, i), k).filter((label) => actual.has(label)).length;
  }
  return hits / (rows * k);
}
