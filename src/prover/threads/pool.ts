import { availableParallelism } from "node:os";
import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import type { Oracle } from "../../model/oracle.js";
import { solverOf } from "../../solvers/index.js";
import type { Witness } from "../verdict.js";
import type { WitnessOptions } from "../witness/find.js";
import { findWitness } from "../witness/index.js";
import { type Lane, Thread } from "./lane.js";

/** A thread must load and warm its own engine, so one is started only each time that searches have waited this long. */
const PATIENCE_MS = 1200;
/** Each thread holds its own engines. Their models have at most this many constraints together. */
const MOST_HELD = 100_000;

const MAIN: Lane = { isUsable: true, search: findWitness };
const idle: Lane[] = [MAIN];
const waiting = new Set<(lane: Lane) => void>();
let started = 0;
let waitedMs = 0;

function release(lane: Lane): void {
  if (!lane.isUsable) {
    started--;
    return;
  }
  const [next] = waiting;
  if (waiting.delete(next)) next(lane);
  else idle.push(lane);
}

async function take(size: number, budget: Budget): Promise<Lane> {
  for (let lane = idle.pop(); lane; lane = idle.pop()) {
    if (lane.isUsable) return lane;
    started--;
  }
  let grant = (_: Lane): void => {};
  const turn = new Promise<Lane>((resolve) => {
    grant = resolve;
  });
  waiting.add(grant);
  let last = performance.now();
  const watch = setInterval(() => {
    waitedMs += (performance.now() - last) / Math.max(1, waiting.size);
    last = performance.now();
    if (waitedMs < PATIENCE_MS || started >= Math.min(availableParallelism() - 1, Math.floor(MOST_HELD / size))) return;
    [started, waitedMs] = [started + 1, 0];
    new Thread(release);
  }, 50);
  try {
    return await budget.race(turn);
  } catch (error) {
    if (!waiting.delete(grant)) release(await turn);
    throw error;
  } finally {
    clearInterval(watch);
  }
}

/** The same oracle, but it calls `onQuestion` before it is asked. */
function announcing(oracle: Oracle, onQuestion: () => void): Oracle {
  const members = Array.from(oracle.members ?? [], ([profile, own]) => [profile, announcing(own, onQuestion)] as const);
  return {
    name: oracle.name,
    ...(oracle.members && { members: new Map(members) }),
    fixpoints(...question) {
      onQuestion();
      return oracle.fixpoints(...question);
    },
  };
}

/** As `findWitness`, with the same result. Calls may overlap, and then run on several cores if that pays. */
export async function findWitnessOnAnyCore(
  strong: Model,
  weak: Model,
  options: WitnessOptions,
): Promise<Witness | undefined> {
  const { oracle, profile, budget } = options;
  // A thread can make the profile's own oracle, and no other.
  if (oracle && oracle.name !== (await solverOf(profile).oracle())?.name) return findWitness(strong, weak, options);
  const lane = await take(strong.constraints.length, budget);
  let isHeld = true;
  const letGo = (): void => {
    if (isHeld) release(lane);
    isHeld = false;
  };
  // The solver runs in another thread, and this one can serve the next search meanwhile.
  const own = lane === MAIN && oracle ? { ...options, oracle: announcing(oracle, letGo) } : options;
  return lane.search(strong, weak, own).finally(letGo);
}
