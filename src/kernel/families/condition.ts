import { allEqual, and, eq, implies, ite, le, lt, not } from "../../model/families/logic.js";
import { bind, freeIndices, substitute } from "../../model/families/substitute.js";
import { type Access, children, data, index, type Term } from "../../model/families/term.js";
import { FamilyScript } from "../../smt/families/script.js";
import { mayBe, pick } from "./domains.js";
import type { Floor, Inference, Lemma, Support } from "./proof.js";
import { demand } from "./refusal.js";
import { assign, instantiate, namesOf, type Occurrence, occurrences } from "./schemes.js";
import { compare, instance, pigeonhole, product, terms, witness } from "./tautologies.js";
import type { Case, Theory } from "./theory.js";

/** In a case: the value that is supposed to have no support. */
export const VALUE: Term = index("value#");

/** In a candidate: the names that stand for a cell's indices. */
export const argumentNames = (cell: Access): string[] => cell.args.map((_, i) => `argument#${i + 1}`);

/** What is to be shown. A lemma may use the `earlier` ones, and a case all. A requirement may use no floor. */
export type Target =
  | { readonly kind: "requirement"; readonly condition: Term }
  | { readonly kind: "lemma"; readonly lemma: Omit<Lemma, "inferences">; readonly earlier: readonly Lemma[] }
  | { readonly kind: "case"; readonly goal: Case; readonly earlier: readonly Lemma[] };

/** The value that the support `name` gives to an occurrence. */
export function supportValue(name: string, level: Floor["level"], occurrence: Occurrence, place: number): Term {
  const { cell } = occurrence;
  const free =
    level === "domain"
      ? data(`${name}#${cell.name}`, ...cell.args)
      : data(name, place, ...namesOf(occurrence).map(index));
  return pick(cell, free);
}

/** Formulas that can all be made true if the target is false. The target holds if a solver finds them unsatisfiable. */
export class Condition {
  readonly formulas: Term[] = [];
  readonly #used: Set<string> = new Set();
  readonly #visited: Set<Term> = new Set();

  constructor(
    private readonly theory: Theory,
    private readonly target: Target,
  ) {
    this.formulas.push(...theory.assumptions, this.#negatedTarget());
    this.#use([this.formulas, target.kind === "lemma" && [target.lemma.measure, target.lemma.names.map(index)]]);
  }

  add(inference: Inference): Term {
    this.#use(inference);
    const formula = this.#formulaOf(inference);
    this.#use(formula);
    this.formulas.push(formula);
    return formula;
  }

  script(): string {
    const script = new FamilyScript(this.theory.axioms, true);
    for (const formula of this.formulas) script.assert(formula);
    return script.lines.join("\n");
  }

  #negatedTarget(): Term {
    const { target } = this;
    if (target.kind === "requirement") return not(this.theory.onData(target.condition));
    if (target.kind === "lemma") return not(target.lemma.statement);
    const { scheme, focus } = target.goal;
    return and(instantiate(scheme, namesOf(scheme).map(index)).guard, focus ? mayBe(focus.cell, VALUE) : 1);
  }

  /** Notes the names that start with `#` in all terms that `value` holds. */
  #use(value: unknown): void {
    const term = value as Term;
    if (typeof term !== "object" || this.#visited.has(term)) return;
    this.#visited.add(term);
    const isChosen = (term.op === "index" || term.op === "data") && term.name[0] === "#";
    if (isChosen) this.#used.add(term.name.split("#", 2).join("#"));
    for (const inner of term.op ? children(term) : Object.values(term)) this.#use(inner);
  }

  #choose(names: readonly string[]): Term[] {
    return names.map((name) => {
      demand(/^#\w+$/.test(name) && !this.#used.has(name), `the name ${name} is not new`);
      this.#used.add(name);
      return index(name);
    });
  }

  #formulaOf(inference: Inference): Term {
    switch (inference.rule) {
      case "instance":
        return instance(inference.loop, inference.at);
      case "witness":
        return witness(inference.loop, this.#choose(inference.names));
      case "terms":
        return terms(inference.loop, inference.at, this.#choose(inference.names));
      case "compare":
        return compare(inference, this.#choose(inference.names));
      case "pigeonhole":
        return pigeonhole(inference, this.#choose(inference.names));
      case "product":
        return product(inference.left, inference.right);
      case "lemma":
        return this.#lemma(inference.lemma, inference.at);
      case "support":
        return this.#support(inference);
      case "candidate":
        return this.#candidate(new Map(inference.values.map(({ array, value }) => [array, value])));
    }
  }

  #lemma(number: number, at: readonly Term[]): Term {
    const { target } = this;
    demand(target.kind !== "requirement", "a requirement may use no lemma");
    const isItself = target.kind === "lemma" && number === target.earlier.length;
    const lemma = isItself ? target.lemma : target.earlier[number];
    demand(lemma, `lemma ${number} is not proved yet`);
    demand(at.length === lemma.names.length, "it gives the wrong number of indices");
    const there = (term: Term): Term => substitute(term, bind(lemma.names, at));
    if (!isItself) return there(lemma.statement);
    demand(lemma.measure !== undefined, "the lemma uses itself, and has no measure");
    return implies(and(le(0, there(lemma.measure)), lt(there(lemma.measure), lemma.measure)), there(lemma.statement));
  }

  #support({ family, part, at, occurrence, inner, value, name }: Support): Term {
    demand(this.target.kind !== "requirement", "a requirement may use no floor");
    const { level, schemes } = this.theory.premise(family);
    const scheme = schemes[part];
    const focus = scheme && occurrences(scheme.body)[occurrence];
    demand(focus, "the family has no such occurrence");
    demand(inner.length === focus.generators.length, "it gives the wrong number of indices");
    this.#choose([name]);
    const supported = assign(scheme.body, (other, place) => supportValue(name, level, other, place));
    const { guard, body } = instantiate({ ...scheme, body: supported }, at);
    const bindings = bind([...namesOf(scheme), ...namesOf(focus), "value#"], [...at, ...inner, value]);
    const atFocus = eq(supportValue(name, level, focus, occurrence), pick(focus.cell, VALUE));
    return implies(guard, and(body, substitute(atFocus, bindings)));
  }

  /** The value has no support, so this assignment, which is within the store and gives the focus that value, is none. */
  #candidate(values: ReadonlyMap<string, Term>): Term {
    demand(this.target.kind === "case", "only a case may try a candidate");
    const { scheme, focus } = this.target.goal;
    // The loops of the body are renamed, so that they capture no index of the focus or of the candidate.
    const outer = [focus?.cell ?? 0, ...values.values()].flatMap((term) => [...freeIndices(term)]);
    const body = substitute(scheme.body, bind(outer, outer.map(index)));
    const assigned = ({ cell }: Occurrence): Term => {
      const wanted = substitute(values.get(cell.name) ?? 0, bind(argumentNames(cell), cell.args));
      return ite(cell.name === focus?.cell.name ? allEqual(cell.args, focus.cell.args) : 0, VALUE, pick(cell, wanted));
    };
    return not(assign(body, assigned));
  }
}
