import { expect, it } from 'vitest';
import { aligned } from '../../lib/cli/session.js';

it('lines up labels with accents and ideographs', () => {
  const rows = ['plain', 'Zoe\u0308', '良性'].map((label) => [label, 1]);
  expect(aligned(rows, 1)).toEqual(['plain  1', 'Zoe\u0308    1', '良性   1']);
});
