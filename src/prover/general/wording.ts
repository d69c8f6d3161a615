import { declarationOf, isFlag } from "../../audit/family-strengths/shapes.js";
import { and } from "../../model/families/logic.js";
import type { FamilyModel } from "../../model/families/model.js";
import { simplify, solveFor } from "../../model/families/polynomial.js";
import { termText } from "../../model/families/print.js";
import { mapChildren } from "../../model/families/substitute.js";
import {
  type Access,
  apply,
  children,
  data,
  hasVariables,
  index,
  subterms,
  type Term,
  variable,
} from "../../model/families/term.js";
import { cached } from "../../model/partition.js";
import { difference, isComparison, isLiteral, normalKey, withValues } from "./literals.js";

const OPPOSITE = { eq: "ne", ne: "eq", le: "lt", lt: "le" } as const;

/** Writes the terms of a proof as the modeller would: no conditions for being defined, and short names for indices. */
export class Wording {
  readonly #names: Map<string, string> = new Map();

  /** The goal's own arithmetic, by its normal form. */
  readonly #spellings: Map<string, Term> = new Map();

  constructor(
    private readonly model: FamilyModel,
    goal: Term,
  ) {
    const arithmetic = subterms(goal).filter(
      (term) => typeof term !== "number" && ["add", "subtract", "times"].includes(term.op),
    );
    for (const term of arithmetic.filter((inner) => !hasVariables(inner))) this.#spellings.set(normalKey(term), term);
  }

  /** A conjunction on data, less its ranges. Undefined if nothing is left. */
  condition(term: Term): string | undefined {
    const parts = (typeof term !== "number" && term.op === "and" ? term.args : [term]).filter(
      (part) => part !== 1 && !this.#isDefinedness(part),
    );
    return parts.length > 0 ? this.text(and(...parts)) : undefined;
  }

  text(term: Term): string {
    return termText(this.#renamed(this.#plain(term, true)), this.model, true);
  }

  /** An index keeps the modeller's name, unless another has that. */
  name(name: string): string {
    return cached(this.#names, name, () => {
      const taken = new Set([
        ...this.#names.values(),
        ...[...this.model.parameters, ...this.model.variables].map((d) => d.name),
      ]);
      const base = name.split("#")[0];
      const invented = base === "" || base === "value" || /#v?\d*$/.exec(name)?.[0].match(/^#(v\d+)?$/);
      const options = invented ? [base.length === 1 ? base : "a", ..."kabcefghpqr"] : [base];
      const numbered = Array.from(
        { length: taken.size + 1 },
        (_, i) => `${options[0]}${/\d$/.test(base) ? "_" : ""}${i + 2}`,
      );
      return [...options, ...numbered].find((option) => !taken.has(option)) ?? name;
    });
  }

  #renamed(term: Term): Term {
    if (typeof term === "number") return term;
    if (term.op === "index") return index(this.name(term.name));
    const inner = mapChildren(term, (child) => this.#renamed(child));
    if (typeof inner === "number" || !("generators" in inner)) return inner;
    return {
      ...inner,
      generators: inner.generators.map((generator) => ({ ...generator, name: this.name(generator.name) })),
    };
  }

  #plain(term: Term, holds: boolean): Term {
    const signed = (inner: Term): Term => (holds ? inner : apply("not", inner));
    if (typeof term === "number") return holds ? term : 1 - term;
    if (["add", "subtract", "times"].includes(term.op) && this.#spellings.has(normalKey(term))) {
      const spelt = this.#spellings.get(normalKey(term));
      if (subterms(spelt ?? 0).length <= 2 * subterms(term).length && typeof simplify(term) === "object")
        return spelt ?? term;
    }
    if (term.op === "variable") {
      const { indexSets = [] } = declarationOf(this.model, term.name) ?? {};
      return { ...term, args: term.args.map((arg, i) => this.#member(this.#plain(arg, true), indexSets[i])) };
    }
    if (term.op === "not") return this.#plain(term.args[0], !holds);
    const kept = term.op === "and" && hasVariables(term) ? term.args.filter((arg) => !this.#isDefinedness(arg)) : [];
    if (kept.length === 1) return this.#plain(kept[0], holds);
    if (isComparison(term) && !holds) {
      const args = term.op === "le" || term.op === "lt" ? term.args.toReversed() : term.args;
      return this.#plain({ op: OPPOSITE[term.op], args }, true);
    }
    const cell =
      isComparison(term) && isLiteral(term)
        ? subterms(term).find((inner): inner is Access => typeof inner !== "number" && inner.op === "variable")
        : undefined;
    const value = cell && isComparison(term) ? solveFor(difference(term), cell) : undefined;
    if (cell && isComparison(term) && value !== undefined && (term.op === "eq" || term.op === "ne"))
      return this.#test(cell, value, term.op === "eq");
    if (cell && isComparison(term) && typeof value === "number" && isFlag(cell, this.model)) {
      const gaps = [0, 1].map((flag) => Number(simplify(withValues(difference(term), [cell], [flag]))));
      const [no, yes] = gaps.map((gap) => (term.op === "lt" ? gap < 0 : gap <= 0));
      if (no !== yes) return this.#test(cell, +yes, true);
    }
    if (term.op === "data" && /^(least|greatest|pick)#/.test(term.name)) {
      const [kind, array] = term.name.split("#");
      if (kind === "pick") return index(`#${JSON.stringify(simplify(term))}`);
      const text = termText(this.#renamed(this.#plain(variable(array, ...term.args), true)), this.model, true);
      return data(`#${kind === "least" ? "lb" : "ub"}(${text})`);
    }
    return signed(mapChildren(kept.length > 0 ? apply("and", ...kept) : term, (child) => this.#plain(child, true)));
  }

  #test(cell: Access, value: Term, isEqual: boolean): Term {
    const { type, domain } = declarationOf(this.model, cell.name) ?? {};
    const args = children(this.#plain(cell, true));
    if (type === "int")
      return apply(isEqual ? "eq" : "ne", { ...cell, args }, this.#member(this.#plain(value, true), domain));
    const test =
      type === "set" ? apply("in", args[args.length - 1], { ...cell, args: args.slice(0, -1) }) : { ...cell, args };
    return isEqual === (value === 1) ? test : apply("not", test);
  }

  /** A number by its name in the enum. */
  #member(value: Term, set: Term | undefined): Term {
    const isOfSet = (name: string | undefined): boolean =>
      typeof set === "object" && set.op === "data" && set.name === name;
    const member = this.model.parameters.find(({ enumName, definition }) => isOfSet(enumName) && definition === value);
    return member ? data(member.name) : value;
  }

  #isDefinedness(term: Term): boolean {
    if (typeof term === "number" || hasVariables(term)) return false;
    return (
      term.op === "in" ||
      ((term.op === "and" || term.op === "forall") &&
        ("body" in term ? [term.body] : children(term)).every((inner) => this.#isDefinedness(inner)))
    );
  }
}
