// An HTTP service that classifies vectors, takes corrections, and survives a restart. It keeps no rows.
// Run it with: npx tsx examples/corrections.ts rows.model
import { existsSync } from 'node:fs';
import {
  type Accumulator,
  createAccumulator,
  type Label,
  loadModel,
  type RfdaModel,
  saveModel,
} from 'fisher-sketch';
import { type Reply, serve } from './json-service.js';

interface Body {
  X: number[][];
  y: Label[];
  /** For a correction: the labels that the rows were added with. */
  was: Label[];
}

const path = process.argv[2] ?? 'rows.model';

async function storedRows(): Promise<Accumulator> {
  const stored = existsSync(path) ? await loadModel(path) : createAccumulator();
  if (stored.kind === 'accumulator') return stored;
  throw new Error(`${path} holds no accumulator.`);
}

let rows = await storedRows();
// It is fitted when first needed, so that a burst of changes costs one fit.
let model: Promise<RfdaModel> | undefined;
let lastChange: Promise<unknown> = Promise.resolve();

/** Edits a copy, and saves it before it answers. So a request takes effect whole or not at all. */
function change(edit: (copy: Accumulator) => Promise<void>): Promise<Reply> {
  const reply = lastChange.then(async (): Promise<Reply> => {
    const copy = createAccumulator();
    await copy.merge(rows);
    await edit(copy);
    await saveModel(copy, path);
    [rows, model] = [copy, undefined];
    return [200, { count: rows.count, classes: rows.classes }];
  });
  lastChange = reply.catch(() => undefined);
  return reply;
}

serve<Body>({
  '/add': ({ X, y }) => change((copy) => copy.add(X, y)),
  '/remove': ({ X, y }) => change((copy) => copy.remove(X, y)),
  '/correct': ({ X, y, was }) =>
    change(async (copy) => {
      await copy.remove(X, was);
      await copy.add(X, y);
    }),
  '/predict': async ({ X }) => {
    if (rows.classes.length < 2) return [503, { error: 'Add rows of two classes first.' }];
    return [200, await (await (model ??= rows.fit())).predict(X)];
  },
});
