/**
 * The compiler turns `count(x, v)` into a global with a variable for the count, and gives that same variable to all who
 * count the same. So a count is read as a sum only where nothing can pass through that variable.
 */
import { freeIndices } from "../../model/families/substitute.js";
import { hasVariables, subterms, type Term } from "../../model/families/term.js";
import type { Part } from "./parts.js";
import { argumentsOf } from "./terms.js";

export const SHARED_COUNT = "a count that is not compared directly with data or with a variable of its own";

/** The sum in a comparison, and the other side. */
function sidesOf(body: Term): [sum: Term, other: Term] | undefined {
  const sides = argumentsOf(body, "eq") ?? argumentsOf(body, "le") ?? argumentsOf(body, "lt") ?? [];
  const place = sides.findIndex((side) => typeof side !== "number" && side.op === "sum" && hasVariables(side));
  return place < 0 ? undefined : [sides[place], sides[1 - place]];
}

/** Whether it compares one count with data, or with a variable that differs only where the count does. */
export function isPlainCount(body: Term): boolean {
  if (!hasVariables(body)) return true;
  const [sum, other] = sidesOf(body) ?? [];
  if (sum === undefined || other === undefined) return false;
  if (!hasVariables(other)) return true;
  const distinguishing = subterms(sum).flatMap(
    (term) => argumentsOf(term, "eq") ?? argumentsOf(term, "variable") ?? [],
  );
  const isDistinguishing = (name: string): boolean =>
    distinguishing.some((term) => typeof term !== "number" && term.op === "index" && term.name === name);
  return (
    argumentsOf(other, "variable")?.some(hasVariables) === false && [...freeIndices(other)].every(isDistinguishing)
  );
}

const arraysOf = (term: Term): string[] =>
  subterms(term).flatMap((part) => (typeof part !== "number" && part.op === "variable" ? part.name : []));

/** The arrays of a count that is compared with a variable, if another of the parts counts in one of them too. */
export function sharedCount(part: Part, all: readonly Part[]): string[] | undefined {
  if (part.kind !== "family" || !part.counts) return undefined;
  const [sum, other] = sidesOf(part.body) ?? [0, 0];
  const counted = arraysOf(sum);
  const isRival = (rival: Part): boolean =>
    rival !== part &&
    rival.kind === "family" &&
    rival.counts === true &&
    arraysOf(rival.body).some((name) => counted.includes(name));
  return hasVariables(other) && all.some(isRival) ? [...new Set(arraysOf(part.body))] : undefined;
}
