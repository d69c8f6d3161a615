import type { Atom } from "../../model/atom.js";
import type { Witness } from "../verdict.js";

/** The domain of a witness, as a hint for another search. */
export function atomsOf({ domain }: Witness): Atom<string>[] {
  return Object.entries(domain).flatMap(([name, narrowing]): Atom<string>[] => {
    const each = (relation: "in" | "notin" | "!=", ranges: readonly (readonly number[])[]): Atom<string>[] =>
      ranges.flatMap(([low, high]) =>
        Array.from({ length: Math.min(high - low + 1, 1000) }, (_, i): Atom<string> => [name, relation, low + i]),
      );
    if ("in" in narrowing) return [...each("in", narrowing.in), ...each("notin", narrowing.out)];
    const holes = narrowing.slice(1).map(([low], i) => [narrowing[i][1] + 1, low - 1]);
    return [[name, ">=", narrowing[0][0]], [name, "<=", narrowing[narrowing.length - 1][1]], ...each("!=", holes)];
  });
}
