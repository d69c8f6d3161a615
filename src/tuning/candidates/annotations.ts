import { ModelIndex } from "../../minizinc/families/model-index.js";
import type { Expression } from "../../minizinc/syntax/tree.js";
import { walk } from "../../minizinc/syntax/walk.js";
import type { Model } from "../../model/model.js";
import { reaches } from "../../model/strength.js";
import { knownSolverFaults, strengths } from "../../solvers/index.js";
import type { Change } from "../change.js";
import { at, type ModelText } from "./syntax.js";

export type Annotating = Change & { readonly item: number };

/** The globals that the library may post as `global_cardinality`, or as an `inverse` of an array and itself. */
const GOES_WRONG = /^(global_cardinality|distribute|all_?different_except|inverse_in_range|symmetric_all_different)/;

function asksForDomain(annotation: Expression): boolean {
  return annotation.kind === "identifier" && /^domain(_propagation)?$/.test(annotation.name);
}

/** The items with a constraint that Gecode propagates more strongly when it is asked to, and none that it then gets wrong. */
function itemsThatRespond(model: Model): Set<number | undefined> {
  const annotated = { ...model, constraints: model.constraints.map((plain) => ({ ...plain, annotation: "domain" })) };
  const [before, after] = [model, annotated].map((version) => strengths(version, "gecode"));
  const responds = (i: number): boolean =>
    !reaches(before[i], "domain") &&
    `${before[i].floor} ${before[i].ceiling}` !== `${after[i].floor} ${after[i].ceiling}`;
  const faulty = new Set([...knownSolverFaults(annotated, "gecode").keys()].map((i) => model.constraints[i].item));
  return new Set(model.constraints.flatMap(({ item }, i) => (responds(i) && !faulty.has(item) ? [item] : [])));
}

/** For each item, a change that removes its `:: domain_propagation`, or adds one where that makes a difference. */
export function annotationsOf(text: ModelText, model: Model): Annotating[] {
  const responding = itemsThatRespond(model);
  const index = new ModelIndex(text.items.map(({ node }) => node));
  return text.project.items.flatMap(({ item: { name, kept }, file, syntax }, item): Annotating[] => {
    if (kept) return [];
    const { expression } = syntax.node;
    const common = { kind: "annotation" as const, item, claims: [at(file, syntax)] };
    const removals = [...walk(expression, (node) => node.kind !== "string")].flatMap((node) =>
      node.kind === "annotated"
        ? node.annotations.flatMap((annotation, i) => {
            const start = (node.annotations[i - 1] ?? node.inner).end;
            return asksForDomain(annotation) ? [{ file, start, end: annotation.end, text: "" }] : [];
          })
        : [],
    );
    if (removals.length > 0) {
      return [{ ...common, description: `remove :: domain_propagation from ${name}`, edits: removals }];
    }
    // Gecode's domain consistent `global_cardinality` loses solutions, and other data may post one where this does not.
    const mayGoWrong = [...index.reach(expression)].some((word) => GOES_WRONG.test(word));
    if (!responding.has(item) || mayGoWrong || text.defines("domain_propagation")) return [];
    const edits = [
      { file, start: expression.start, end: expression.start, text: " (" },
      { file, start: expression.end, end: expression.end, text: ") :: domain_propagation" },
    ];
    const needsDistinctCells = [...index.reach(expression)].some((word) => word.startsWith("inverse"));
    return [{ ...common, needsDistinctCells, description: `add :: domain_propagation to ${name}`, edits }];
  });
}
