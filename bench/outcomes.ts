// Accuracy, log-loss and time beside the peers': set by set, and as means.
import { cell, inBold } from './format.js';
import type { Outcome, Row, Table } from './suite.js';
import { geometricMean, mean } from './timing.js';

function groupsOf(outcomes: readonly Outcome[], key: 'kind' | 'set' | 'method'): Outcome[][] {
  return [...new Set(outcomes.map((outcome) => outcome[key]))].map((value) =>
    outcomes.filter((outcome) => outcome[key] === value),
  );
}

const accuracyInWords = ({ kind, accuracy }: Outcome): string =>
  kind === 'measurements' ? accuracy.toFixed(3) : `${(100 * accuracy).toFixed(1)}%`;

function timeInWords(seconds: number): string {
  const rounded = Number(seconds.toPrecision(2));
  return rounded < 1 ? `${cell(1000 * rounded)} ms` : `${cell(rounded)} s`;
}

/** Accuracy, log-loss and time. Those that are better than ours are in bold. */
function figuresOf(outcome: Outcome, ours: Outcome): [string, string, string] {
  const [loss, ourLoss] = [outcome, ours].map(({ logLoss }) => logLoss?.toFixed(2) ?? '');
  return [
    inBold(accuracyInWords(outcome), outcome.accuracy > ours.accuracy),
    inBold(loss, Number(loss) < Number(ourLoss)),
    inBold(timeInWords(outcome.seconds), outcome.seconds < ours.seconds),
  ];
}

/** A column for each method. */
export function bySet(outcomes: readonly Outcome[], about: Partial<Record<string, Row>>): Row[] {
  return groupsOf(outcomes, 'set').map((ofSet) => {
    const [ours] = ofSet;
    const cells = ofSet.map((outcome): [string, string] => [
      outcome.method,
      figuresOf(outcome, ours).filter(Boolean).join(', '),
    ]);
    return { set: ours.set, ...about[ours.set], ...Object.fromEntries(cells) };
  });
}

/** One for each kind of data and method. `set` says how many sets it stands for. */
export function meansOf(outcomes: readonly Outcome[]): Outcome[] {
  return groupsOf(outcomes, 'kind')
    .flatMap((ofKind) => groupsOf(ofKind, 'method'))
    .map((all) => {
      const losses = all.flatMap(({ logLoss }) => logLoss ?? []);
      return {
        ...all[0],
        set: `${all.length} sets of ${all[0].kind}`,
        accuracy: mean(all.map(({ accuracy }) => accuracy)),
        logLoss: losses.length > 0 ? mean(losses) : undefined,
        seconds: geometricMean(all.map(({ seconds }) => seconds)),
      };
    });
}

export function summaryOf(outcomes: readonly Outcome[]): Table {
  const oursOn = new Map(groupsOf(outcomes, 'set').map(([ours]) => [ours.set, ours]));
  const rows = groupsOf(meansOf(outcomes), 'kind').flatMap((ofKind) =>
    ofKind.map((means, place) => {
      const [accuracy, logLoss, time] = figuresOf(means, ofKind[0]);
      const leads = outcomes
        .filter(({ kind, method }) => kind === means.kind && method === means.method)
        .map((one) => Math.sign(one.accuracy - (oursOn.get(one.set)?.accuracy ?? NaN)));
      const record = [1, 0, -1].map((sign) => leads.filter((lead) => lead === sign).length);
      return {
        data: place === 0 ? means.set : '',
        method: means.method,
        accuracy,
        'log-loss': logLoss,
        time,
        'sets that it wins, ties and loses': place === 0 ? '' : record.join(', '),
      };
    }),
  );
  return { title: 'Means', rows };
}
