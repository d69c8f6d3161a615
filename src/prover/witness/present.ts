import { type Domain, isInteger, undecided } from "../../model/domain.js";
import * as R from "../../model/ranges.js";
import type { NamedDomains, Narrowing, Witness } from "../verdict.js";
import type { Comparison, Slot, Start } from "./comparison.js";

/** How many of the variables on which the fixpoints differ are shown. */
export const MOST_SHOWN: number = 6;

export type Fixpoint = (slot: Slot) => Domain;

/** `initial` is the domain against which a set's missing elements are counted. */
function narrowing(domain: Domain, initial: Domain): Narrowing {
  if (domain.type === "set" && initial.type === "set")
    return { in: domain.lower, out: R.subtract(initial.upper, domain.upper) };
  return isInteger(domain) ? domain.values : [];
}

export function present(
  { weak }: Comparison,
  start: Start,
  differing: readonly Slot[],
  fixpoints: { with: Fixpoint | "fails"; without: Fixpoint },
  confirmedBy: Witness["confirmedBy"],
): Witness {
  const initial = (slot: Slot): Domain => weak.variables[slot.weak].domain;
  const given = [...start.keys()].sort((a, b) => a.weak - b.weak);
  const shown = [...new Set([...given, ...differing.slice(0, MOST_SHOWN)])];
  const named = (slots: readonly Slot[], domainOf: Fixpoint): NamedDomains =>
    Object.fromEntries(slots.map((slot) => [slot.name, narrowing(domainOf(slot), initial(slot))]));
  const whole = (domain: Domain): Narrowing =>
    domain.type === "set" ? { in: domain.lower, out: undecided(domain) } : narrowing(domain, domain);
  return {
    domain: named(given, (slot) => start.get(slot) ?? initial(slot)),
    with: fixpoints.with === "fails" ? "fails" : named(shown, fixpoints.with),
    without: named(shown, fixpoints.without),
    initial: Object.fromEntries(shown.map((slot) => [slot.name, whole(initial(slot))])),
    confirmedBy,
  };
}
