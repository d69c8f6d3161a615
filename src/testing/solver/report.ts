import { groupBy } from "../../model/partition.js";
import type { Fault } from "./faults.js";
import type { Measurement } from "./flatzinc/consistency.js";
import type { Progress, Setup } from "./setup.js";

export interface SolverReport {
  /** Followed by `-a` and a fault's file, this shows the fault. */
  readonly command: readonly string[];
  /** The language of the models that the solver got, and of the faults' files. */
  readonly language: "flatzinc" | "minizinc";
  /** True if the command stands for the MiniZinc inside propcert, and not for an installed program. */
  readonly embedded: boolean;
  readonly seed: number;
  readonly runs: number;
  readonly faults: readonly Fault[];
  readonly tested: readonly { readonly predicate: string; readonly cases: number }[];
  readonly consistency: readonly Measurement[];
  /** Predicates that the solver refused under every name, with what it said to the first. */
  readonly unsupported: readonly { readonly predicate: string; readonly message: string }[];
  /** Predicates that the run did not get to. */
  readonly untested: readonly string[];
  /** The integer near which large values were tried. Null if none were. */
  readonly integerLimit: number | null;
}

export async function summarise(
  { solver, faults, seed, integerLimit }: Setup,
  all: readonly Progress[],
): Promise<Omit<SolverReport, "consistency" | "embedded">> {
  const others = [...groupBy(all, ({ form }) => form.predicate).values()].filter((forms) =>
    forms.every(({ state }) => state !== "accepted"),
  );
  const refused = others.filter((forms) => forms.every(({ state }) => state === "unsupported"));
  const accepted = all.filter(({ state }) => state === "accepted");
  return {
    command: solver.command,
    language: solver.language,
    seed,
    runs: solver.runs,
    faults: faults.list(),
    tested: accepted.map(({ form, cases }) => ({ predicate: form.name, cases })),
    unsupported: refused.map(([{ form, refusal }]) => ({ predicate: form.predicate.name, message: refusal })),
    untested: others.filter((forms) => !refused.includes(forms)).map(([{ form }]) => form.predicate.name),
    // The time may have ended while the limit was being found.
    integerLimit: (await integerLimit?.catch(() => null)) ?? null,
  };
}
