import type { Judgement } from './objective.js';

/** One λ, which is 10 to the `exponent` times some unit. */
export interface Visit<Judged extends Judgement> {
  exponent: number;
  judged: Judged;
  /** The loss and the penalty. */
  cost: number;
}

export interface WalkRules<Judged> {
  start: number;
  range: readonly [least: number, most: number];
  /** Undefined for a λ that is lost in rounding. */
  judge: (exponent: number) => Promise<Judged | undefined>;
  penalty?: (exponent: number) => number;
  /** A cost must be lower by this share of the best so far. */
  leastGain?: number;
}

/** The walk over λ. Each exponent is tried once at most. */
export class LambdaWalk<Judged extends Judgement> {
  /** Those that could be judged. */
  readonly visits: Visit<Judged>[] = [];
  best: Visit<Judged> | undefined;
  readonly #rules: WalkRules<Judged>;
  readonly #tried = new Set<number>();

  constructor(rules: WalkRules<Judged>) {
    this.#rules = rules;
  }

  /** Returns whether that exponent is the new best. */
  async visit(exponent = this.#rules.start): Promise<boolean> {
    const { range, judge, penalty, leastGain = 0 } = this.#rules;
    if (this.#tried.has(exponent) || exponent < range[0] || exponent > range[1]) return false;
    this.#tried.add(exponent);
    const judged = await judge(exponent);
    if (!judged) return false;
    const visit = { exponent, judged, cost: judged.loss + (penalty?.(exponent) ?? 0) };
    this.visits.push(visit);
    const isBest = visit.cost < (1 - leastGain) * (this.best?.cost ?? Infinity);
    const loser = isBest ? this.best : visit;
    if (loser) loser.judged.heldOut = undefined;
    if (isBest) this.best = visit;
    return isBest;
  }

  /** Tries half a step from the best, if the parabola through it and its two neighbours is lower there. */
  async halve(): Promise<void> {
    if (!this.best) return;
    const { exponent, cost } = this.best;
    const [below, above] = [-1, 1].map(
      (step) =>
        (this.visits.find((visit) => visit.exponent === exponent + step)?.cost ?? NaN) - cost,
    );
    if (3 * below < above) await this.visit(exponent - 0.5);
    else if (3 * above < below) await this.visit(exponent + 0.5);
  }

  /** Moves from the best by each step in turn, for as long as the cost falls. */
  async descend(steps: readonly number[]): Promise<void> {
    for (const step of steps)
      while (await this.visit((this.best?.exponent ?? this.#rules.start) + step));
  }
}
