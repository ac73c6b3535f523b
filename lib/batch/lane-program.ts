// What a lane runs. lib/lanes has its owner's side.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { Backend, dedicateThread } from '../backend/backend.js';
import { setMemoryLimit } from '../backend/memory.js';
import { loadAddon } from '../backend/native-engine.js';
import type { Progress } from '../backend/progress.js';
import { FisherSketchError, messageOf } from '../core/errors.js';
import { merged } from '../core/merged.js';
import type { CheckedRows } from '../data/row-forms.js';
import type { Targets, TrainingSet } from '../data/training-set.js';
import { Borrowings } from '../lanes/loans.js';
import { type Posting, type Reply, Slots } from '../lanes/protocol.js';
import { checkingShare } from '../methods/method.js';
import { taskOf } from '../tasks/registry.js';

const port = parentPort as MessagePort;
const addon = loadAddon();
const slots = new Slots();
let runningSlot = 0;

function send(reply: Reply, moved: ArrayBuffer[] = []): void {
  port.postMessage(reply, moved);
}

async function fit(posting: Posting, borrowings: Borrowings): Promise<void> {
  const { slot, reportsProgress } = posting;
  const task = taskOf(posting);
  if (!task) {
    send({ slot, declined: true });
    return;
  }
  const set = borrowings.borrow(posting.set) as TrainingSet<CheckedRows, Targets>;
  const settings = merged(borrowings.borrow(posting.settings), { backend: 'native' } as const);
  const onProgress = (progress: Progress): void => {
    // The owner has reported the start.
    if (progress.fraction > 0) send({ slot, progress });
  };
  const backend = new Backend({
    backend: 'native',
    onProgress: reportsProgress ? onProgress : undefined,
  });
  backend.progress.enter('checking', checkingShare);
  setMemoryLimit(posting.memoryLimit);
  const state = await task.train(backend, set, settings);
  const moved = [...borrowings.movableIn(state)];
  const movedBytes = moved.reduce((sum, { byteLength }) => sum + byteLength, 0);
  send({ slot, state, movedBytes }, moved);
}

async function serve(posting: Posting): Promise<void> {
  const { slot, ticket } = posting;
  if (!slots.claim(slot, ticket)) return;
  runningSlot = slot;
  const borrowings = new Borrowings();
  addon.beginTurn({ control: slots.control(slot) });
  try {
    await fit(posting, borrowings);
  } catch (error) {
    const code = error instanceof FisherSketchError ? error.code : undefined;
    send({ slot, failure: { code, message: messageOf(error), stack: (error as Error).stack } });
  } finally {
    borrowings.giveBack();
    addon.endTurn();
  }
}

dedicateThread(() => {
  if (slots.isStopped(runningSlot)) throw new Error('The job was stopped.');
});
// A runtime that cannot show lent memory fails here, and its owner then does without lanes.
const probe = new Float64Array(1024);
const loan = addon.lend(probe);
addon.giveBack(addon.borrow(loan));
addon.endLoan(loan);

let served = Promise.resolve();
port.on('message', (posting: Posting) => {
  served = served.then(() => serve(posting));
});
send(slots.words);
