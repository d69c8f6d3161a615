import { Propagation } from "../../engine/propagation.js";
import { type Atom, negate } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { Dice } from "../../model/dice.js";
import { BOOLEAN, type Domain, undecided } from "../../model/domain.js";
import { evaluator } from "../../model/evaluate.js";
import { type Expr, eq, isLeaf, type Leaf, leaves, variable } from "../../model/expr.js";
import { type Constraint, isArray, type Model, scope } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { type Assignment, asConstraint, type Outcome } from "./search.js";

/** A domain with more values is halved, not enumerated. */
const WIDE = 24;
const FIRST_RUN = 30;
const RUN_GROWTH = 1.6;
/** What a variable of the condition weighs at the start, as if it had been in this many failures. */
const HEAD_START = 20;

function isVariable(expr: Expr): expr is Leaf {
  return isLeaf(expr) && expr.op === "var";
}

function choices(domain: Domain): R.Ranges {
  return domain.type === "set" ? undecided(domain) : domain.type === "opaque" ? [] : domain.values;
}

/** The variables that a failure of the constraint counts against. Of an element constraint, the cells are spared. */
function blamed(constraint: Constraint): number[] {
  if (constraint.formula !== undefined) return [];
  const isElement = constraint.predicate.includes("element");
  return scope(isElement ? { args: constraint.args.filter((arg) => !isArray(arg)) } : constraint);
}

/**
 * Searches for a solution that violates one condition at a time, with restarts, branching where the failures are
 * (dom/wdeg and last conflict). A condition that is found to hold then prunes for the later ones.
 */
export class Refuter {
  /** In all its searches so far. */
  failures = 0;
  private readonly engine: Propagation;
  private readonly scopes: readonly (readonly number[])[];
  /** The Boolean that is the truth of each condition. */
  private readonly flags: ReadonlyMap<Expr, number>;
  private readonly variables: readonly number[];
  private readonly weights: Float64Array;
  /** The index and the cells of each `element` in the condition at hand. */
  private lookups: (readonly Expr[])[] = [];
  /** The tests `x = value` in it. */
  private atoms: Atom[] = [];
  private readonly dice: Dice = new Dice();

  constructor(
    private readonly model: Model,
    conditions: readonly Expr[],
    budget: Budget,
  ) {
    const count = model.variables.length;
    this.flags = new Map(conditions.map((condition, i) => [condition, count + i]));
    const reified = conditions.map((condition, i) => asConstraint(eq(variable(count + i), condition)));
    const constraints = [...model.constraints, ...reified];
    this.scopes = constraints.map(blamed);
    this.variables = [...model.variables.keys()].filter((v) => model.variables[v].domain.type !== "opaque");
    this.weights = new Float64Array(count + conditions.length);
    this.engine = new Propagation(
      [...model.variables.map(({ domain }) => domain), ...conditions.map(() => BOOLEAN)],
      constraints.map((constraint) => ({ constraint, levels: "native" })),
      { budget },
    );
  }

  /** Takes a condition to hold from now on. */
  accept(condition: Expr): void {
    this.engine.assume([this.flags.get(condition) as number, "=", 1]);
  }

  /** An assignment that it returns may break a constraint that the engine does not model. */
  refute(condition: Expr, failures: number, budget: Budget): Outcome {
    const { engine, weights } = this;
    engine.budget = budget;
    if (!engine.propagate()) return "none";
    for (const v of weights.keys()) weights[v] = Math.min(weights[v] / 2, HEAD_START / 4);
    this.lookups = [];
    this.atoms = [];
    const visit = (node: Expr): void => {
      if (isLeaf(node)) weights[node.v] = HEAD_START;
      else if (typeof node === "number") return;
      else if (node.op === "element") this.lookups.push(node.args);
      else if (node.op === "eq" && isVariable(node.args[0]) && typeof node.args[1] === "number") {
        this.atoms.push([node.args[0].v, "=", node.args[1]]);
      } else node.args.forEach(visit);
    };
    visit(condition);
    engine.push();
    try {
      engine.assume([this.flags.get(condition) as number, "=", 0]);
      for (let run = FIRST_RUN, left = failures; left > 0; left -= run, run *= RUN_GROWTH) {
        const outcome = this.dive(Math.min(run, left), budget);
        if (outcome !== "limit") return outcome;
      }
      return "limit";
    } finally {
      engine.pop();
    }
  }

  /** One depth-first run. A decision that it refutes at the top stays refuted for the next run. */
  private dive(failures: number, budget: Budget): Outcome {
    const { engine } = this;
    const decisions: Atom[] = [];
    let culprit: number | undefined;
    try {
      for (let left = failures; ; ) {
        if (engine.propagate()) {
          if (left <= 0) return "limit";
          const decision = this.decide(culprit);
          if (!decision) return this.assignment();
          engine.push();
          decisions.push(decision);
          engine.assume(decision);
          continue;
        }
        this.failures++;
        for (const v of this.scopes[engine.conflict ?? -1] ?? []) this.weights[v]++;
        const last = decisions.pop();
        if (!last) return "none";
        engine.pop();
        engine.assume(negate(last));
        [culprit] = last;
        left--;
        budget.check();
      }
    } finally {
      for (const _ of decisions) engine.pop();
    }
  }

  private decide(culprit: number | undefined): Atom | undefined {
    const { engine } = this;
    const atom = this.atoms.find((test) => !engine.entails(test) && !engine.entails(negate(test)));
    if (atom) return atom;
    const v = culprit !== undefined && !engine.isFixed(culprit) ? culprit : (this.nextInLookup() ?? this.choose());
    return v === undefined ? undefined : this.branch(v);
  }

  /** A variable of a lookup's index or, once that is known, of the one cell that matters. */
  private nextInLookup(): number | undefined {
    const { engine } = this;
    const openIn = (expr: Expr): number | undefined => leaves(expr).find(({ v }) => !engine.isFixed(v))?.v;
    for (const lookup of this.lookups) {
      const place = (): number => evaluator(lookup[0])(this.assignment(leaves(lookup[0]).map(({ v }) => v)));
      const v = openIn(lookup[0]) ?? openIn(lookup[place()] ?? 0);
      if (v !== undefined) return v;
    }
    return undefined;
  }

  private choose(): number | undefined {
    const { engine, weights } = this;
    let best: number | undefined;
    let highest = 0;
    for (const v of this.variables) {
      const weight = weights[v] + (this.model.variables[v].names.length > 0 ? 0.5 : 0.01);
      if (weight / 2 <= highest || engine.isFixed(v)) continue;
      const score = weight / Math.max(2, R.size(choices(engine.domain(v))));
      if (score > highest) [best, highest] = [v, score];
    }
    return best;
  }

  private branch(v: number): Atom {
    const domain = this.engine.domain(v);
    const values = choices(domain);
    if (domain.type === "set") return [v, this.dice.pick(["in", "notin"] as const), this.dice.member(values)];
    if (R.size(values) <= WIDE) return [v, "=", this.dice.member(values)];
    const [low, high] = [R.min(values), R.max(values)];
    if (low === -R.UNBOUNDED || high === R.UNBOUNDED) {
      return [
        v,
        "=",
        R.contains(values, 0) ? 0 : high === R.UNBOUNDED ? R.min(R.intersect(values, [[1, high]])) : high,
      ];
    }
    return [v, "<=", low + Math.floor((high - low) / 2)];
  }

  private assignment(variables: Iterable<number> = this.model.variables.keys()): Assignment {
    const values: (number | R.Ranges)[] = [];
    for (const v of variables) {
      const domain = this.engine.domain(v);
      values[v] = domain.type === "set" ? domain.lower : domain.type === "opaque" ? 0 : R.min(domain.values);
    }
    return values;
  }
}
