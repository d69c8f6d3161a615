import { isWithin } from "../model/domain.js";
import { renameArgs, scope } from "../model/model.js";
import { cached } from "../model/partition.js";
import { atLeast, IDEAL, reaches } from "../model/strength.js";
import { type Part, partText } from "../prover/normal/cluster.js";
import type { Knowledge } from "./chain.js";
import type { Network } from "./network.js";
import { demand } from "./proof.js";

function pattern(part: Part): Part {
  const numbers = new Map(scope(part).map((v, number) => [v, number]));
  return { ...part, args: renameArgs(part.args, (v) => numbers.get(v) ?? -1) };
}

/** Whether the parts are one constraint but for their variables, and `kept` prunes all that `goal` does. */
export function covers(kept: Part, goal: Part): boolean {
  if (kept.predicate !== goal.predicate) return false;
  const [a, b] = [pattern(kept), pattern(goal)];
  if (partText(a) === partText(b)) return true;
  const { floor, ceiling } = goal;
  if (ceiling === "none" || !reaches(kept, ceiling) || !floor.every((level) => atLeast(ceiling, level))) return false;
  const relation = ({ predicate, args, formula }: Part): string => partText({ predicate, args, formula, ...IDEAL });
  return relation(a) === relation(b);
}

/** The goal is a copy of some of the premises, so a closed domain of theirs serves it too. Nothing is left to Z3. */
export function checkSame(network: Network, known: Knowledge, image: readonly number[]): void {
  demand(image.length === network.goal.length, "a part of the goal has no copy");
  const isFlag = (v: number): boolean => network.domains[v].type === "bool";
  const inner = new Map<number, number>();
  network.goal.forEach((part, i) => {
    const copy = network.premise(image[i]);
    demand(covers(copy, part), `${copy.predicate} does not cover ${part.predicate}`);
    const targets = scope(copy);
    for (const [place, v] of scope(part).entries()) {
      const target = targets[place];
      const alike = network.isInner(v)
        ? cached(inner, v, () => target) === target &&
          (known.failed || isWithin(known.domainOf(target), network.domains[v]))
        : v === target || (isFlag(v) && isFlag(target) && network.links.joins([v, "=", 1], [target, "=", 1]));
      demand(alike, `the two copies of ${part.predicate} are on different variables`);
    }
  });
}
