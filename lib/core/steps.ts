/** A long JavaScript loop that yields now and then, so that whoever drives it can pause or stop. */
export type Steps<Result = void> = Generator<undefined, Result, unknown>;

/** Calls `body(begin, end)` on ranges that cover [0, count), where an item costs `work` operations. */
export function* inChunks(
  count: number,
  work: number,
  body: (begin: number, end: number) => void,
): Steps {
  const grain = Math.ceil(2 ** 17 / (work + 1));
  for (let begin = 0; begin < count; begin += grain) {
    if (begin > 0) yield;
    body(begin, Math.min(count, begin + grain));
  }
}

/** Calls `body(index)` for each index below `count`, where one call costs `work` operations. */
export function eachIndex(count: number, work: number, body: (index: number) => void): Steps {
  return inChunks(count, work, (begin, end) => {
    for (let index = begin; index < end; index++) body(index);
  });
}

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Steps for a result that takes no work. */
// eslint-disable-next-line require-yield -- there is nothing to pause for
export function* atOnce<Result>(result: Result): Steps<Result> {
  return result;
}
