// A small call never pauses by itself, so a loop of them would hold the event loop.
import { platform } from '#platform';

const mostMillisecondsHeld = 4;
// When a turn was asked for that has not come yet.
let askedAt: number | undefined;

function askForTurn(): Promise<void> {
  askedAt = performance.now();
  return platform.nextTurn().then(() => (askedAt = undefined));
}

/** Something to wait for, if the event loop has had no turn for too long. Calls that pause anyway never wait. */
export function turnIfOverdue(): Promise<void> | undefined {
  if (askedAt === undefined) void askForTurn();
  else if (performance.now() - askedAt > mostMillisecondsHeld) return askForTurn();
  return undefined;
}
