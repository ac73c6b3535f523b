import { designFolds } from '../../evaluation/design.js';
import { scoreFolds } from '../../evaluation/held-out.js';
import { type OpenedSet, pathForFolds, tryLambdas } from './folds.js';
import { standardLambda } from './lambda.js';
import { type RfdaSettings, settleOptions, type TrainingSettings } from './options.js';

/** How one λ did on the rows that were held out. */
export interface LambdaResult {
  lambda: number;
  /** The mean of `foldAccuracies`. */
  accuracy: number;
  /** Their standard deviation over √folds. Repeats reuse the rows, so they do not shrink it. */
  standardError: number;
  /** In the order of `testRows`. */
  foldAccuracies: number[];
}

/** The most accurate. A tie goes to the λ nearest to `standard` by ratio, and then to the larger. */
export function bestOf(results: readonly LambdaResult[], standard: number): LambdaResult {
  const distance = ({ lambda }: LambdaResult): number => Math.abs(Math.log(lambda / standard));
  const beyondRounding = (gap: number): number => (Math.abs(gap) > 1e-12 ? gap : 0);
  const lead = (a: LambdaResult, b: LambdaResult): number =>
    beyondRounding(a.accuracy - b.accuracy) ||
    beyondRounding(distance(b) - distance(a)) ||
    a.lambda - b.lambda;
  return results.reduce((best, result) => (lead(result, best) > 0 ? result : best));
}

function edgeNote(edge: string): string {
  return `Cross-validation chose the ${edge} λ that it tries, so a better one may lie beyond. fitClassifier (--task auto) searches further.`;
}

/** Tries the default × 10⁻³ ... 10³ in half decades. */
async function tuneLambda(
  set: OpenedSet,
  given: RfdaSettings,
): Promise<{ lambda: number; notes: string[] | undefined }> {
  const { operator, y: labels, groups } = set;
  // The solver's options are for the final fit: a sketch that suits one λ diverges at a smaller.
  const { standardize, priors, classifier, neighbors, seed } = given;
  const settings = { ...settleOptions({ standardize, priors, classifier, seed }), neighbors };
  // The training rows of an outer fold may be a single group, which cannot be held out.
  const areGrouped = groups && new Set(Array.from(groups, String)).size > 1;
  const design = await operator.backend.perform(
    designFolds(labels, areGrouped ? { groups } : {}, seed),
  );
  const path = await pathForFolds(operator, settings);
  const standard = standardLambda(await operator.statistics());
  const lambdas = Array.from({ length: 13 }, (_, step) => standard * 10 ** (step / 2 - 3));
  const guesses = await tryLambdas(set, design.testRows, lambdas, settings, { path });
  const results = lambdas.map((lambda, k) => ({
    lambda,
    ...scoreFolds(guesses[k], design, labels),
  }));
  const { lambda } = bestOf(results, standard);
  const edge =
    lambda === lambdas[0] ? 'smallest' : lambda === lambdas.at(-1) ? 'largest' : undefined;
  return { lambda, notes: edge && [edgeNote(edge)] };
}

export type SettledLambda = TrainingSettings & { notes?: string[] };

/** Replaces `lambda: 'cv'` with the λ that cross-validation chooses. */
export async function settleLambda(set: OpenedSet, settings: RfdaSettings): Promise<SettledLambda> {
  const { lambda } = settings;
  if (lambda !== 'cv') return { ...settings, lambda };
  const { progress } = set.operator.backend;
  return { ...settings, ...(await progress.within(0.7, () => tuneLambda(set, settings))) };
}
