// Made-up support tickets. The team follows from the subject's words, and the plan changes it.
import { seeded } from './generate.js';
import { range } from './naive.js';

const topics = {
  billing: ['invoice', 'refund', 'charge'],
  login: ['password', 'account', 'token'],
};
const openings = ['please help with my', 'something is wrong with the', 'a question about our'];
const closings = ['today', 'again', 'since monday', 'once more', 'this week'];

export function tickets(rows: number, seed = 1) {
  const { uniform } = seeded(seed);
  const pick = (items) => items[Math.floor(uniform() * items.length)];
  const all = range(rows).map((i) => {
    const [topic, plan] = [pick(Object.keys(topics)), pick(['free', 'pro', 'team'])];
    const record = {
      plan: i % 11 === 7 && plan !== 'team' ? null : plan,
      seats: i % 9 === 4 ? null : 1 + Math.floor(uniform() * 40),
      opened: new Date(Date.UTC(2024, 0, 1 + Math.floor(uniform() * 360)))
        .toISOString()
        .slice(0, 10),
      subject: [openings, topics[topic], closings].map(pick).join(' '),
    };
    const isTeam = plan === 'team';
    return { record, label: isTeam ? 'sales' : topic, tags: isTeam ? [topic, 'sales'] : [topic] };
  });
  return {
    ids: range(rows).map((i) => `T-${seed}-${i}`),
    records: all.map(({ record }) => record),
    y: all.map(({ label }) => label),
    tags: all.map(({ tags }) => tags),
  };
}

export function quotedCsv(rows: unknown[][]) {
  const quoted = (cell) => (/[",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return `${rows.map((row) => row.map((cell) => quoted(String(cell ?? ''))).join()).join('\n')}\n`;
}

export const csvOf = (objects: object[]) =>
  quotedCsv([Object.keys(objects[0]), ...objects.map(Object.values)]);
