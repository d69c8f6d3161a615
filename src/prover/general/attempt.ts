import { type Target as Claim, Condition } from "../../kernel/families/condition.js";
import { greatest, least } from "../../kernel/families/domains.js";
import type { Inference } from "../../kernel/families/proof.js";
import { instantiate } from "../../kernel/families/schemes.js";
import { keyOf } from "../../model/families/polynomial.js";
import { freeIndices } from "../../model/families/substitute.js";
import {
  type Access,
  children,
  type Generator,
  hasVariables,
  index,
  type Loop,
  type Term,
} from "../../model/families/term.js";
import type { Argument } from "./drafts.js";
import { crossings } from "./links.js";
import { normalKey, type Pattern, patternsOf, unique, withVariables } from "./literals.js";
import { instancesOf, type Target } from "./matching.js";
import { mention, missingCells, scriptOf } from "./mentions.js";
import { productFacts } from "./products.js";
import type { Workspace } from "./workspace.js";

/** In Z3's own units. A side condition that is true takes a small part of this. */
const EFFORT = 400_000;
const MOST_INFERENCES = 50;
/** In characters. The side conditions of the proofs that are found have at most half as many. */
const LONGEST_SCRIPT = 60_000;
const MOST_ATOMS = 60;
const MOST_CROSSINGS = 3;

/** A variable, or a test of it, that the argument may need. */
export interface Atom extends Target {
  /** It is the variable whose value is in question, or channels tie it to that. */
  readonly isFocus: boolean;
}

/** A loop with no free part, and whether the formulas need it true (1), false (-1) or either (0). */
export interface OpenLoop {
  readonly loop: Loop;
  readonly polarity: number;
}

/** The accesses to arrays of data in a term, with the generators around each. */
function dataPatterns(term: Term, generators: readonly Generator[] = []): Pattern[] {
  if (typeof term === "number") return [];
  const inner = "generators" in term ? [...generators, ...term.generators] : generators;
  const own =
    term.op === "data" && term.args.length > 0 && !term.name.includes("#")
      ? [{ cell: term, generators, isOrder: false }]
      : [];
  return [...own, ...children(term).flatMap((child) => dataPatterns(child, inner))];
}

/** One side condition under construction: it gathers inferences that may help, and Z3 then says which did. */
export class Attempt {
  readonly atoms: Atom[] = [];
  readonly loops: OpenLoop[] = [];
  /** Whether `conclude` gave up because there was too much to put to Z3. */
  isTooLong = false;
  readonly #condition: Condition;
  readonly #given: number;
  readonly #inferences: Inference[] = [];
  readonly #assumed: readonly Term[];
  readonly #done: Set<string> = new Set();
  readonly #scanned: Set<Term>[] = [new Set(), new Set(), new Set()];
  readonly #products: Term[] = [];
  readonly #data: Access[] = [];
  readonly #tuples: (readonly Term[])[] = [];
  #names = 0;

  constructor(
    readonly workspace: Workspace,
    claim: Claim,
  ) {
    this.#condition = new Condition(workspace.theory, claim);
    this.#given = this.#condition.formulas.length;
    this.#assumed = workspace.conditions.map((condition) => workspace.theory.onData(condition));
    for (const formula of [...this.#condition.formulas, ...this.#assumed]) this.#scan(formula, 1);
  }

  get spareIndices(): string[] {
    return [...freeIndices(this.#condition.formulas[this.#given - 1])];
  }

  /** Whether there are so many inferences that more would only slow Z3. */
  get isFull(): boolean {
    return this.#inferences.length > MOST_INFERENCES;
  }

  newNames(count: number): string[] {
    return Array.from({ length: count }, () => `#c${this.#names++}`);
  }

  /** Whether this is the first time that the attempt meets these. */
  isNew(label: string, ...terms: Term[]): boolean {
    const key = `${label} ${terms.map(normalKey)}`;
    return !this.#done.has(key) && Boolean(this.#done.add(key));
  }

  /** Returns the loops that the inference brings in. */
  add(inference: Inference): OpenLoop[] {
    const before = this.loops.length;
    const formula = this.#condition.add(inference);
    this.#inferences.push(inference);
    if (inference.rule === "support" || inference.rule === "lemma") this.#tuples.push(inference.at);
    if (inference.rule !== "instance" && inference.rule !== "witness") this.#scan(formula, 1);
    return this.loops.slice(before);
  }

  /** States what the loop says at these indices, or with none at new ones that decide it. Returns the indices. */
  open({ loop, polarity }: OpenLoop, at?: readonly Term[]): readonly Term[] {
    const names = at ? [] : this.newNames(loop.generators.length);
    const indices = at ?? names.map(index);
    this.add(at ? { rule: "instance", loop, at } : { rule: "witness", loop, names });
    const { guard, body } = instantiate(loop, indices);
    this.#scan(guard, 0);
    this.#scan(body, polarity);
    this.#tuples.push(indices);
    return indices;
  }

  /** Takes the terms at `at` out of a sum. Returns the indices of another term, which accounts for the rest. */
  split(loop: Loop, at: readonly (readonly Term[])[]): Term[] {
    const names = this.newNames(loop.generators.length);
    this.add({ rule: "terms", loop, at, names });
    this.#tuples.push(names.map(index), ...at);
    return names.map(index);
  }

  /** Notes an atom, and states the channels that lead from it. */
  meet(atom: Atom, crossed = 0): void {
    const isKnown = !this.isNew(`atom ${atom.isFocus}`, atom.cell, ...(atom.value === undefined ? [] : [atom.value]));
    if (isKnown || this.atoms.length >= MOST_ATOMS) return;
    this.atoms.push(atom);
    for (const { link, at, to } of crossed < MOST_CROSSINGS ? crossings(this.workspace.links, atom) : []) {
      if (this.isNew(`link ${link.lemma}`, ...at)) this.add({ rule: "lemma", lemma: link.lemma, at });
      this.meet({ cell: to.cell, value: to.value, isFocus: atom.isFocus }, crossed + 1);
    }
  }

  meetAll(formula: Term): void {
    for (const { cell, value, generators } of patternsOf(formula)) {
      if (generators.length === 0 && !hasVariables(value ?? 0)) this.meet({ cell, value, isFocus: false });
    }
  }

  /** Follows the least and greatest value of each variable met so far through the channels. */
  meetBounds(): void {
    for (const { cell } of [...this.atoms]) {
      for (const value of [least(cell), greatest(cell)]) this.meet({ cell, value, isFocus: false });
    }
  }

  /** Opens each loop: where it asserts something of all indices, at those that speak of what has been met. */
  saturate(): void {
    for (let round = 0, before = -1; round < 4 && before !== this.#inferences.length; round++) {
      before = this.#inferences.length;
      for (const open of [...this.loops]) if (open.loop.op !== "sum") this.#openQuantifier(open);
      for (const { loop } of this.loops.filter((open) => open.loop.op === "sum")) {
        const body = withVariables(loop.body);
        if (!hasVariables(body) || !this.isNew(`sum ${keyOf(loop)}`)) continue;
        const at = instancesOf(loop.generators, patternsOf(body), this.atoms).map((found) => found.at);
        this.meetAll(instantiate({ ...loop, body }, this.split(loop, at.slice(0, 4))).body);
      }
    }
  }

  skip(loop: Loop): void {
    this.isNew(`sum ${keyOf(loop)}`);
    this.isNew(`witness ${keyOf(loop)}`);
  }

  #openQuantifier(open: OpenLoop): void {
    const { loop, polarity } = open;
    if (loop.op !== "forall" && loop.op !== "exists") return;
    const universal = loop.op === "forall" ? polarity : -polarity;
    const body = withVariables(loop.body);
    if (universal <= 0 && this.isNew(`witness ${keyOf(loop)}`))
      this.meetAll(instantiate({ ...loop, body }, this.open(open)).body);
    if (universal < 0) return;
    const [patterns, targets] = hasVariables(body)
      ? [patternsOf(body), this.atoms]
      : [
          dataPatterns({ ...loop, generators: [], body: { op: "and", args: children(loop) } }),
          this.#data.map((cell) => ({ cell })),
        ];
    const matched = instancesOf(loop.generators, patterns, targets, this.spareIndices).map(({ at }) => at);
    const alike = hasVariables(body) ? [] : this.#tuples.filter((at) => at.length === loop.generators.length);
    for (const at of unique([...matched, ...alike], (tuple) => `${tuple.map(normalKey)}`).slice(0, 12)) {
      if (this.isNew(`instance ${keyOf(loop)}`, ...at)) this.open(open, at);
    }
  }

  #scan(term: Term, polarity: number): void {
    const seen = this.#scanned[polarity + 1];
    if (typeof term === "number" || seen.has(term)) return;
    seen.add(term);
    if ("generators" in term) {
      if (this.isNew(`loop ${term.op === "sum" || polarity} ${keyOf(term)}`)) this.loops.push({ loop: term, polarity });
      return;
    }
    if (term.op === "data" && term.args.length > 0 && !term.name.includes("#") && this.isNew("data", term))
      this.#data.push(term);
    if (["times", "div", "mod"].includes(term.op)) this.#products.push(term);
    for (const [i, child] of children(term).entries()) {
      const flips = term.op === "not" || (term.op === "implies" && i === 0);
      this.#scan(child, flips ? -polarity + 0 : ["and", "or", "implies"].includes(term.op) ? polarity : 0);
    }
  }

  /** The formulas so far, for a search for data on which they hold. */
  get formulas(): readonly Term[] {
    return this.#condition.formulas;
  }

  /** Undefined if the inferences are not enough, or Z3 cannot tell. */
  async conclude(): Promise<Argument | undefined> {
    const { workspace } = this;
    for (const fact of productFacts([...this.#products, ...workspace.declaredProducts])) {
      if (!this.isNew("product", fact.left, fact.right)) continue;
      this.#condition.add(fact);
      this.#inferences.push(fact);
    }
    const { formulas } = this.#condition;
    const optional = [...formulas.slice(this.#given), ...this.#assumed];
    const { axioms } = workspace.theory;
    const { effort, isCareful } = workspace.question;
    const given = formulas.slice(0, this.#given);
    const script = scriptOf(axioms, given);
    const count = this.#inferences.length;
    const named: string[] = [];
    for (let i = 0, measured = 0, length = 0; i < optional.length; i++) {
      const text = script.truth(optional[i]);
      if (text !== "true") named.push(`(assert (! (or false ${text}) :named a${i}))`);
      while (measured < script.lines.length) length += script.lines[measured++].length;
      this.isTooLong = i < count && length > LONGEST_SCRIPT;
      if (this.isTooLong) return undefined;
    }
    const outcome = await effort.decide([...script.lines, ...named].join("\n"), EFFORT);
    if (outcome.answer !== "unsat") return undefined;
    const core = outcome.core.map((name) => Number(name.slice(1))).sort((a, b) => a - b);
    const isRefuted = async (text: string): Promise<boolean> => (await effort.decide(text, EFFORT)).answer === "unsat";
    const kept = [...given, ...core.map((i) => optional[i])];
    const missing = isCareful ? await missingCells(axioms, kept, [...given, ...optional], isRefuted) : [];
    if (!missing) return undefined;
    return {
      inferences: [...core.filter((i) => i < count).map((i) => this.#inferences[i]), ...missing.map(mention)],
      conditions: core.filter((i) => i >= count).map((i) => workspace.conditions[i - count]),
    };
  }
}
