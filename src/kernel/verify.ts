import type { Budget } from "../model/budget.js";
import { domainText } from "../model/domain.js";
import { type Model, occurrences, searchVariables } from "../model/model.js";
import { IDEAL } from "../model/strength.js";
import { type Cluster, partText } from "../prover/normal/cluster.js";
import { sameGoal } from "../prover/normal/goal.js";
import { normalise } from "../prover/normal/normalise.js";
import { standalone } from "../smt/script.js";
import { Kernel } from "./kernel.js";
import { type Argument, demand, type Lemma, Rejected, type Step } from "./proof.js";
import type { Certificate } from "./schema.js";

export interface VerifyOptions {
  readonly budget: Budget;
  /** The flat models that the certificate must be about. If they were compared, `given` is the place of `before`. */
  readonly about?: { readonly before: Model; readonly after?: Model; readonly given?: "first" | "second" };
  /** Sees each side condition once, as a whole SMT-LIB script that must be unsatisfiable. */
  readonly onQuery?: (smt: string) => void;
}

export type Verification =
  | {
      readonly accepted: true;
      readonly proved: string[];
      readonly assumed: string[];
      readonly steps: number;
      /** How many steps rest on each of the paper's results. */
      readonly theorems: Record<string, number>;
    }
  | { readonly accepted: false; readonly step?: number; readonly reason: string };

type FlatModel = Certificate["before"];

function entry<T>(table: readonly T[], index: number, what: string): T {
  demand(index in table, `it refers to ${what} ${index}, which the certificate does not have`);
  return table[index];
}

function stepsOf({ shapes, ruleSets, lemmas, steps }: Certificate): Step[] {
  const cluster = ({ shape, ports }: Certificate["lemmas"][number]["goal"][number]): Cluster<number> => ({
    shape: entry(shapes, shape, "shape"),
    ports,
  });
  const resolved = lemmas.map(({ goal, premises, proof, ...rest }): Lemma => {
    const parts = { ...rest, goal: goal.map(cluster), premises: premises.map(cluster) };
    if (proof.kind !== "pieces") return { ...parts, proof };
    const list = proof.arguments.map(
      (argument): Argument =>
        argument.kind === "rules" ? { ...argument, set: entry(ruleSets, argument.set, "rule set") } : argument,
    );
    return { ...parts, proof: { kind: "pieces", arguments: list } };
  });
  return steps.map((step) => ({ ...step, lemma: entry(resolved, step.lemma, "lemma") }));
}

function modelOf(flat: FlatModel): Model {
  const { variables, constraints, goal } = flat;
  const used = [...constraints.flatMap(occurrences), ...searchVariables([goal.objective ?? 0, ...goal.search])];
  demand(
    used.every((v) => v in variables),
    "a model uses a variable that it does not have",
  );
  return { ...flat, outputs: [] };
}

/** All that a proof depends on. The identifiers of introduced variables are no part of that. */
function essence({ variables, constraints, goal }: FlatModel): string {
  return JSON.stringify([
    variables.map(({ names, domain }) => [names, domainText(domain)]),
    constraints.map(({ predicate, args, formula, annotation }) =>
      partText({ predicate, args, formula, annotation, ...IDEAL }),
    ),
    [goal.kind, goal.objective, goal.search],
  ]);
}

function statement(
  { profile, claim, before, after, removed }: Certificate,
  { about }: VerifyOptions,
): [string[], string[]] {
  const size = ({ constraints }: FlatModel): string =>
    `${constraints.length} flat constraint${constraints.length === 1 ? "" : "s"}`;
  const relation = claim === "equivalent" ? "the same fixpoint as" : "a fixpoint at least as small as that of";
  const proved = [
    `From every domain of the declared variables, the first model (${size(before)}) reaches ${relation} the second (${size(after)}).`,
  ];
  const assumed = [
    profile === "ideal"
      ? "Every flat constraint is propagated to domain consistency, and to bounds consistency on sets (profile ideal)."
      : "Every propagator lies between the floor and the ceiling that propcert gives it for Gecode (profile gecode).",
    "A constraint that both models have is propagated alike in both.",
    "The kernel, the normal form, the catalogue of predicates and Z3 are correct.",
  ];
  if (about?.given) {
    proved.push(
      `The first model is the one given ${about.given}, and the second is the other. Only the variables that both declare count as declared.`,
    );
  } else if (about) proved.push("The first model is what the given files flatten to.");
  if (removed.length > 0) {
    const sentence = `The second model is the first without ${removed.map(({ name }) => name).join(", ")}.`;
    (about?.after ? proved : assumed).push(sentence);
  }
  return [proved, assumed];
}

/** Checks a well-formed certificate with the kernel alone. Throws `Unfinished` if that cannot be completed. */
export async function verifyCertificate(certificate: Certificate, options: VerifyOptions): Promise<Verification> {
  const { budget, about, onQuery } = options;
  const { profile, claim, before, after, removed } = certificate;
  const seen = new Set<string>();
  const kernel = new Kernel(undefined, (script) => {
    if (onQuery && seen.size < seen.add(script).size) onQuery(standalone(script));
  });
  try {
    demand(claim === "equivalent" || removed.length === 0, "items can be removed only under a claim of equivalence");
    demand(
      !about || essence(about.before) === essence(before),
      "the certificate is about another model, or other data",
    );
    demand(
      !about?.after || essence(about.after) === essence(after),
      "its second model is not the first without the items",
    );
    if (about?.given) {
      demand(removed.length === 0, "it removes items, so it is about one model and not two");
      demand(
        before.variables.some(({ names }) => names.length > 0),
        "the models have no variable in common",
      );
    }
    const [first, second] = [before, after].map(modelOf);
    demand(removed.length === 0 || sameGoal(first, second), "without the items, the objective or the search differs");
    const [from, to] = [first, second].map((model) => normalise(model, profile));
    const steps = await kernel.check(from, stepsOf(certificate), to, claim, budget);
    const theorems: Record<string, number> = {};
    for (const name of steps.flatMap((step) => step.theorems)) theorems[name] = (theorems[name] ?? 0) + 1;
    const [proved, assumed] = statement(certificate, options);
    return { accepted: true, proved, assumed, steps: steps.length, theorems };
  } catch (error) {
    if (error instanceof Rejected) return { accepted: false, step: error.step, reason: error.message };
    throw error;
  }
}
