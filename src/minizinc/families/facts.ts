import type { Parameter } from "../../model/families/model.js";
import { substitute } from "../../model/families/substitute.js";
import { apply, children, type Generator, index, type Loop, loop, type Term } from "../../model/families/term.js";
import { cached } from "../../model/partition.js";
import { all, argumentsOf, not, over, plus } from "./terms.js";
import type { Run, Value } from "./values.js";

const COMPARISONS: readonly string[] = ["eq", "ne", "le", "lt", "in", "subset", "sameSet"];
const TRUTH_VALUED: readonly string[] = [
  ...COMPARISONS,
  ...["not", "and", "or", "implies", "iff", "xor", "forall", "exists", "allDifferent"],
  ...["inverse", "intSetChannel", "linkSetToBooleans"],
];

/** What the declarations and the generators make evident about terms: which are equal, and when they are defined. */
export class Facts {
  /** The parameters and variables so far. */
  readonly declarations = new Map<string, Parameter>();
  private readonly ranges = new Map<string, Term>();
  private readonly numbers = new Map<string, number>();
  private readonly identities = new WeakMap<object, number>();

  /** A generator whose name no other has. */
  generator(written: string, set: Term): Generator {
    const stem = /^[A-Za-z]\w*/.exec(written)?.[0] ?? "k";
    const name = `${stem}#${this.ranges.size}`;
    this.ranges.set(name, set);
    return { name, set };
  }

  /** The same run under new names, so that it can be used within itself. */
  renamed({ generators, term, present }: Run): Run {
    const names = new Map<string, Term>();
    const fresh = generators.map(({ name, set, where }): Generator => {
      const generator = this.generator(name, substitute(set, names));
      names.set(name, index(generator.name));
      return where === undefined ? generator : { ...generator, where: substitute(where, names) };
    });
    const condition = present === undefined ? undefined : substitute(present, names);
    return { generators: fresh, term: substitute(term, names), present: condition };
  }

  /** The generators, restricted to where a condition on the data holds. */
  restricted(generators: readonly Generator[], condition: Term): Generator[] {
    const last = generators.at(-1) ?? this.generator("once", apply("range", 1, 1));
    const where = last.where === undefined ? condition : all([last.where, condition]);
    return [...generators.slice(0, -1), { ...last, where }];
  }

  /** What a parameter is defined as, however many names lie between. */
  unfolded(term: Term): Term {
    const definition = typeof term !== "number" && term.op === "data" && this.declarations.get(term.name)?.definition;
    return definition === undefined || definition === false ? term : this.unfolded(definition);
  }

  /** Whether two terms are written alike, but for the names of defined parameters. */
  same(a: Term, b: Term): boolean {
    return this.identity(a) === this.identity(b);
  }

  private identity(written: Term): number {
    const term = this.unfolded(written);
    const number = (key: string): number => cached(this.numbers, key, () => this.numbers.size);
    if (typeof term === "number") return number(`${term}`);
    return cached(this.identities, term, () => {
      const binders = "generators" in term ? term.generators.map(({ name, where }) => [name, where === undefined]) : [];
      const parts = children(term).map((child) => this.identity(child));
      return number(JSON.stringify([term.op, "name" in term && term.name, binders, parts]));
    });
  }

  /** The two ends of a set that is written as a range. */
  ends(set: Term): readonly Term[] | undefined {
    return argumentsOf(this.unfolded(set), "range");
  }

  /** The least or the greatest member of a set that is not empty. */
  end(set: Term, which: "least" | "greatest"): Term {
    const known = this.ends(set)?.[which === "least" ? 0 : 1];
    if (known !== undefined) return known;
    const generator = this.generator("k", set);
    return loop(which, [generator], index(generator.name));
  }

  /** `1..size`, for the size of a set. */
  fromOne(set: Term): Term {
    const [low, high] = this.ends(set) ?? [];
    if (low === 1) return set;
    return apply("range", 1, typeof low === "number" ? plus(high, 1 - low) : apply("card", set));
  }

  isTruthValue(term: Term): boolean {
    if (typeof term === "number" || term.op === "index") return false;
    if (term.op === "ite") return term.args.slice(1).every((branch) => this.isTruthValue(branch));
    return "name" in term ? this.declarations.get(term.name)?.type === "bool" : TRUTH_VALUED.includes(term.op);
  }

  /** Truth values that together hold exactly where a value is defined. The evident ones are left out. */
  definedness(value: Value): Term[] {
    if (value.kind === "scalar") return [...this.open(value.needs), ...this.conditions(value.term)];
    const ofRun = ({ generators, term }: Run): Term[] => this.loopConditions({ op: "sum", generators, body: term });
    return [...this.open(value.needs), ...value.runs.flatMap(ofRun)];
  }

  /** Those of the conditions that are not evident, and that do not hold wherever `term` is defined, or true. */
  notImplied(conditions: readonly Term[], term: Term): Term[] {
    const open = this.open(conditions);
    const implied = open.length > 0 ? this.implied(term) : [];
    return open.filter((condition) => !implied.some((other) => this.same(condition, other)));
  }

  /** Those of the conditions that are not evident, each once. */
  open(conditions: readonly Term[]): Term[] {
    const distinct = new Map(conditions.map((condition) => [this.identity(condition), condition]));
    return [...distinct.values()].filter((condition) => !this.isEvident(condition));
  }

  private isEvident(condition: Term): boolean {
    if (typeof condition === "number" || !("args" in condition)) return false;
    if (condition.op === "and") return condition.args.every((part) => this.isEvident(part));
    const [a, b] = condition.args.map((arg) => this.unfolded(arg));
    if (condition.op === "subset" && this.same(a, b)) return true;
    if (condition.op === "ne" || condition.op === "le") {
      return typeof a === "number" && typeof b === "number" && (condition.op === "ne" ? a !== b : a <= b);
    }
    if (condition.op !== "in" && condition.op !== "subset") return false;
    if (typeof a === "number") {
      const [low, high] = this.ends(b)?.map((end) => this.unfolded(end)) ?? [];
      return typeof low === "number" && typeof high === "number" && low <= a && a <= high;
    }
    if (!("name" in a) || this.conditions(a).length > 0) return false;
    const range = a.op === "index" ? this.ranges.get(a.name) : this.declarations.get(a.name)?.domain;
    return range !== undefined && this.same(range, b);
  }

  private conditions(term: Term): Term[] {
    return this.isTruthValue(term) ? [] : this.operandConditions(term);
  }

  private operandConditions(term: Term): Term[] {
    if (typeof term === "number" || term.op === "index") return [];
    if ("generators" in term) return this.loopConditions(term);
    if (term.op === "ite") {
      const [condition, yes, no] = term.args;
      return [...given(condition, this.conditions(yes)), ...given(not(condition), this.conditions(no))];
    }
    const inner = term.args.flatMap((arg) => this.conditions(arg));
    if (term.op === "div" || term.op === "mod") return [...inner, ...this.open([apply("ne", term.args[1], 0)])];
    const indexSets = "name" in term ? (this.declarations.get(term.name)?.indexSets ?? []) : [];
    return [...inner, ...this.open(indexSets.map((set, k) => apply("in", term.args[k], set)))];
  }

  private loopConditions({ op, generators, body }: Loop): Term[] {
    return [
      ...generators.flatMap(({ set }, k) => everywhere(generators.slice(0, k), this.conditions(set))),
      ...everywhere(generators, this.conditions(body)),
      ...(op === "least" || op === "greatest" ? [loop("exists", generators, all([]))] : []),
    ];
  }

  /** Some of the conditions that hold wherever a term is defined or, if it is a truth value, true. */
  private implied(term: Term): Term[] {
    if (typeof term === "number" || !this.isTruthValue(term)) return this.conditions(term);
    if (term.op === "and") return term.args.flatMap((part) => [part, ...this.implied(part)]);
    if (term.op === "or") {
      const [first = [], ...others] = term.args.map((part) => this.implied(part));
      return first.filter((condition) => others.every((list) => list.some((other) => this.same(condition, other))));
    }
    return "name" in term || COMPARISONS.includes(term.op) ? this.operandConditions(term) : [];
  }
}

/** That the conditions hold for every choice of the generators. */
export function everywhere(generators: readonly Generator[], conditions: readonly Term[]): Term[] {
  return conditions.length === 0 ? [] : [over("forall", generators, all(conditions))];
}

/** That the conditions hold if `premise` does. */
export function given(premise: Term, conditions: readonly Term[]): Term[] {
  return conditions.length === 0 ? [] : [apply("implies", premise, all(conditions))];
}
