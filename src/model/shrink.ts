/**
 * One kind of simplification: a single pass over the ways to make an example simpler.
 * `best` gives the simplest example accepted so far. It may change after each `yield`, so a pass can build on it.
 */
export type Pass<T> = (best: () => T) => Iterable<T>;

/** Yields each candidate, and is told whether it was accepted. After a pass that made progress, it starts over. */
function* candidates<T>(start: T, passes: readonly Pass<T>[]): Generator<T, void, boolean> {
  let best = start;
  // What had to stay may be able to go once something else has gone.
  for (let at = 0; at < passes.length; ) {
    const before = best;
    for (const candidate of passes[at](() => best)) if (yield candidate) best = candidate;
    at = best === before ? at + 1 : 0;
  }
}

/** An example that still `shows` what `start` does, and that none of the passes can simplify. */
export function shrink<T>(start: T, passes: readonly Pass<T>[], shows: (candidate: T) => boolean): T {
  let best = start;
  const search = candidates(start, passes);
  for (let next = search.next(); !next.done; next = search.next(best === next.value)) {
    if (shows(next.value)) best = next.value;
  }
  return best;
}

/** As `shrink`, for a test that has to be awaited. Once `goOn` says no, the result is the best so far. */
export async function shrinkAsync<T>(
  start: T,
  passes: readonly Pass<T>[],
  shows: (candidate: T) => boolean | Promise<boolean>,
  goOn: () => boolean = () => true,
): Promise<T> {
  let best = start;
  const search = candidates(start, passes);
  for (let next = search.next(); !next.done && goOn(); next = search.next(best === next.value)) {
    if (await shows(next.value)) best = next.value;
  }
  return best;
}

/** A pass that tries the neighbours of an example in turn, and ends at the first that is accepted. */
export function firstOf<T>(neighbours: (example: T) => Iterable<T>): Pass<T> {
  return function* (best) {
    const from = best();
    for (const candidate of neighbours(from)) {
      yield candidate;
      if (best() !== from) return;
    }
  };
}

/** Applies `edit` to all of the items at once. Where that is refused, it tries each half, down to single items. */
export function* inHalves<T, Item>(
  best: () => T,
  items: readonly Item[],
  edit: (example: T, some: readonly Item[]) => T,
): Generator<T> {
  const queue = items.length > 0 ? [items] : [];
  for (const some of queue) {
    const from = best();
    yield edit(from, some);
    if (best() === from && some.length > 1) queue.push(some.slice(0, some.length >> 1), some.slice(some.length >> 1));
  }
}
