/** A flat model as the kernel's hypotheses, by the catalogue and by what is known of a solver. */
import type { Cluster, Network, Variable } from "../kernel/network.js";
import { type Domain, isFixed, isWithin, meet } from "../model/domain.js";
import { type Annotation, isCall, isRef, type Model } from "../model/model.js";
import { cached } from "../model/partition.js";
import type { Ranges } from "../model/ranges.js";
import { IDEAL, type Profile, type Strength, UNMODELLED } from "../model/strength.js";
import { integerLimits, solverOf, strengths, subsumedBy } from "../solvers/index.js";
import { type Call, type Part, PartMaker, type Propagator, type Shape, shapeOf } from "./parts.js";

/** What is assumed of a solver. */
export interface SolverFacts {
  readonly integers: Ranges;
  readonly setsCarryCardinality: boolean;
  strengths(model: Model): readonly Strength[];
  /** Constraints whose pruning this one's propagator surely does too. */
  subsumed(part: Part, domainOf: (v: number) => Domain): readonly (Call & Strength)[];
}

export function factsOf(profile: Profile): SolverFacts {
  return {
    integers: integerLimits(profile),
    setsCarryCardinality: solverOf(profile).setsCarryCardinality,
    strengths: (model) => strengths(model, profile),
    subsumed: (part, domainOf) => subsumedBy(part, domainOf, profile),
  };
}

/**
 * The variables and constraints of `flat` come first, in its order. Each further name of a variable is then a variable
 * of its own, which a constraint keeps equal to the first unless they are fixed.
 */
export interface Hypotheses extends Network<number> {
  readonly flat: Model;
  /** For each variable, a domain that includes its own. The meanings are right between the bounds of these. */
  readonly meaningDomains: readonly Domain[];
  readonly constraints: readonly Cluster<number, Shape>[];
}

export function byText(a: string, b: string): number {
  return a < b ? -1 : +(a > b);
}

function leavesOf(term: Annotation): Annotation[] {
  if (Array.isArray(term)) return term.flatMap(leavesOf);
  return isCall(term) ? term.args.flatMap(leavesOf) : [term];
}

/** The sorted names of each variable. One that the goal mentions and that has none is named for its place there. */
export function declaredNames({ variables, goal }: Pick<Model, "variables" | "goal">): (readonly string[])[] {
  const names = variables.map((variable) =>
    variable.names.length > 1 ? variable.names.toSorted(byText) : variable.names,
  );
  const watch = (term: Annotation | undefined, name: string): void => {
    if (term !== undefined && isRef(term) && variables[term.v].names.length === 0)
      names[term.v] = [...names[term.v], name];
  };
  watch(goal.objective, "(objective)");
  for (const [place, term] of leavesOf(goal.search).entries()) watch(term, `(search variable ${place + 1})`);
  return names;
}

/** Two names of a set share its cardinality too, where the solver keeps one, and no level says as much. */
function equality({ type }: Domain, facts: SolverFacts): [predicate: string, Strength] {
  if (type === "opaque") return ["float_eq", UNMODELLED];
  if (type !== "set") return ["int_eq", IDEAL];
  return ["set_eq", facts.setsCarryCardinality ? { ...IDEAL, ceiling: "none" } : IDEAL];
}

export function hypothesesOf(
  flat: Model,
  facts: SolverFacts,
  maker: PartMaker = new PartMaker(),
  wider: readonly Domain[] = [],
  tick: () => void = () => {},
): Hypotheses {
  const names = declaredNames(flat);
  const integers: Domain = { type: "int", values: facts.integers };
  const variables = flat.variables.map(({ domain }, v): Variable => {
    tick();
    const isTooWide = domain.type === "int" && !isWithin(domain, integers);
    return { name: names[v][0], domain: isTooWide ? meet(domain, integers) : domain };
  });
  const meaningDomains = variables.map(({ domain }, v) => (domain.type === "set" ? (wider[v] ?? domain) : domain));
  const meaningDomain = (v: number): Domain => meaningDomains[v];
  const shapes = new Map<Propagator, Shape>();
  const state = (call: Call, strength: Strength): Cluster<number, Shape> => {
    tick();
    const { pattern: own, scope: ports } = maker.pattern(call, strength, meaningDomain);
    const shape = cached(shapes, own.propagator, () => {
      const domainOf = (place: number): Domain => meaningDomains[ports[place]];
      const others = facts.subsumed(own, domainOf).map((other) => maker.part(other, other, domainOf));
      return shapeOf(ports.length, [], [own, ...others]);
    });
    return { shape, ports };
  };
  const constraints = facts.strengths(flat).map((strength, index) => state(flat.constraints[index], strength));
  for (let first = 0; first < names.length; first++) {
    if (names[first].length <= 1) continue;
    const { domain } = variables[first];
    for (const name of names[first].slice(1)) {
      const other = variables.push({ name, domain }) - 1;
      meaningDomains.push(meaningDomains[first]);
      const [predicate, strength] = equality(domain, facts);
      if (!isFixed(domain)) constraints.push(state({ predicate, args: [{ v: first }, { v: other }] }, strength));
    }
  }
  return { flat, meaningDomains, variables, constraints };
}
