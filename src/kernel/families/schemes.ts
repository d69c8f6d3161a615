import { and, isIn } from "../../model/families/logic.js";
import type { Family, FamilyModel } from "../../model/families/model.js";
import { mapChildren, substitute } from "../../model/families/substitute.js";
import { type Access, type Generator, hasVariables, type Term } from "../../model/families/term.js";
import { Meaning } from "./meaning.js";
import { demand } from "./refusal.js";

/** A family as `Meaning` writes it: one constraint for each choice of the indices. */
export interface Scheme {
  readonly generators: readonly Generator[];
  readonly body: Term;
}

/** A place in a body where a variable stands, with the generators of the loops in the body that are around it. */
export interface Occurrence {
  readonly cell: Access;
  readonly generators: readonly Generator[];
}

export const namesOf = ({ generators }: Pick<Scheme, "generators">): string[] => generators.map(({ name }) => name);

/** Whether the generators allow these values, and the body at them. */
export function instantiate({ generators, body }: Scheme, values: readonly Term[]): { guard: Term; body: Term } {
  demand(values.length === generators.length, "it gives the wrong number of indices");
  const bindings = new Map<string, Term>();
  const guards = generators.flatMap(({ name, set, where }, i) => {
    const within = isIn(values[i], substitute(set, bindings));
    return [within, substitute(where ?? 1, bindings.set(name, values[i]))];
  });
  return { guard: and(...guards), body: substitute(body, bindings) };
}

/** Puts a value in the place of each variable. They are numbered from 0, left to right. */
export function assign(body: Term, value: (occurrence: Occurrence, place: number) => Term): Term {
  let place = 0;
  const visit = (term: Term, generators: readonly Generator[]): Term => {
    if (typeof term === "number" || !hasVariables(term)) return term;
    if (term.op === "variable") return value({ cell: term, generators }, place++);
    const inner = "generators" in term ? [...generators, ...term.generators] : generators;
    return mapChildren(term, (child) => visit(child, inner));
  };
  return visit(body, []);
}

export function occurrences(body: Term): Occurrence[] {
  const found: Occurrence[] = [];
  assign(body, (occurrence) => found.push(occurrence));
  return found;
}

/** The family, and after it the condition that its generators are defined, unless they always are. */
export function goalSchemes(model: FamilyModel, family: Family): Scheme[] {
  const meaning = new Meaning(model);
  const defined: Term[] = [];
  const [generators, scope] = meaning.generators(family.generators, new Map(), defined);
  const whole = { generators, body: meaning.truth(family.body, scope) };
  return and(...defined) === 1 ? [whole] : [whole, { generators: [], body: and(...defined) }];
}

/** The family, and after it each conjunct of its body. A support for the whole is a support for each of those. */
export function premiseSchemes(model: FamilyModel, family: Family): Scheme[] {
  const split = ({ generators, body }: Scheme, beside: Term): Scheme[] => {
    if (typeof body === "number" || !hasVariables(body)) return [];
    if (body.op === "forall")
      return split({ generators: [...generators, ...body.generators], body: body.body }, beside);
    if (body.op !== "and") return [{ generators, body: and(beside, body) }];
    const onData = and(beside, ...body.args.filter((arg) => !hasVariables(arg)));
    return body.args.flatMap((arg) => split({ generators, body: arg }, onData));
  };
  const [whole] = goalSchemes(model, family);
  const parts = split(whole, 1);
  const isWhole = parts.length === 1 && parts[0].generators.length === whole.generators.length;
  return isWhole ? [whole] : [whole, ...parts];
}
