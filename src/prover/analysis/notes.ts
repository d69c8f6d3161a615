import { type Annotation, isCall, type Model } from "../../model/model.js";
import type { Item } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import { knownSolverFaults, orderDependent } from "../../solvers/index.js";

const BEYOND_DOMAINS = /^(dom_w_deg|occurrence|most_constrained|impact|(afc|action|chb|activity|degree)_\w+)$/;

function namesIn(term: Annotation): string[] {
  if (Array.isArray(term)) return term.flatMap(namesIn);
  return isCall(term) ? [term.name, ...term.args.flatMap(namesIn)] : [];
}

/** What stands between equal fixpoints and an equal search tree in this model. */
export function notesOn(model: Model, items: readonly Item[], profile: Profile): string[] {
  const notes: string[] = [];
  const annotations = namesIn(model.goal.search);
  const consequence = "so deleting a redundant item can change the search tree, though not the solutions.";
  const heuristics = [...new Set(annotations.filter((name) => BEYOND_DOMAINS.test(name)))];
  if (heuristics.length > 0) {
    notes.push(
      `The search uses ${heuristics.join(" and ")}, which looks at the constraints and not only at the domains, ${consequence}`,
    );
  } else if (!annotations.some((name) => name.endsWith("_search"))) {
    notes.push(
      `The model has no search annotation. A solver's default search looks at the constraints too, ${consequence}`,
    );
  }
  const places = (indices: Iterable<number>): string => {
    const described = Array.from(indices, (index) => {
      const { predicate, item } = model.constraints[index];
      return item === undefined ? predicate : `${predicate} in ${items[item].name}`;
    });
    const distinct = [...new Set(described)];
    return distinct.slice(0, 3).join(", ") + (distinct.length > 3 ? ` and ${distinct.length - 3} more` : "");
  };
  const faulty = knownSolverFaults(model, profile);
  if (faulty.size > 0) {
    notes.push(
      `Gecode is known to give wrong answers on ${places(faulty.keys())}. No verdict is about what it does there.`,
    );
  }
  const unsteady = orderDependent(model, profile);
  if (unsteady.length > 0) {
    notes.push(`What Gecode prunes for ${places(unsteady)} depends on the order of events, ${consequence}`);
  }
  return notes;
}
