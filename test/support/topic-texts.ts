// Invented support tickets, whose queue follows from their words and whose other fields say a little.
import { seeded } from './generate.js';
import { range } from './naive.js';

export const topics = {
  billing: ['refund', 'invoice', 'charged', 'payment'],
  login: ['password', 'locked', 'username', 'verification'],
  shipping: ['parcel', 'courier', 'delivery', 'tracking'],
};
const filler = 'please help my the is was again today with about not very'.split(' ');

export function topicTexts(count: number, seed = 1) {
  const random = seeded(seed);
  const pick = (list) => list[Math.floor(random.uniform() * list.length)];
  const about = (...queues) =>
    [
      ...range(3).map(() => pick(filler)),
      ...queues.map((queue) => pick(topics[queue])),
      pick(filler),
    ].join(' ');
  const y = range(count).map((i) => Object.keys(topics)[i % 3]);
  const tags = range(count).map(() => Object.keys(topics).filter(() => random.uniform() < 0.35));
  return {
    y,
    texts: y.map((queue) => about(queue)),
    tags,
    tagged: tags.map((some) => about(...some)),
  };
}
