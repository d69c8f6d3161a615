/** Holds the hypotheses of a theorem against those that the catalogue and the solver's tables give today. */
import { Conditions } from "../kernel/conditions.js";
import { meaningOf, sameExpression } from "../kernel/meaning.js";
import type * as kernel from "../kernel/network.js";
import { Rejected } from "../kernel/rejection.js";
import type { Kernel } from "../kernel/theorem.js";
import type { Budget } from "../model/budget.js";
import { type Domain, domainText, isInteger, sameDomain } from "../model/domain.js";
import { and, type Expr, not, or } from "../model/expr.js";
import { cached, groupBy } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { atLeast, reaches } from "../model/strength.js";
import type { Hypotheses } from "./hypotheses.js";
import { callText, isExact, type Part, patternOf, type Shape } from "./parts.js";

export type Objection =
  /** The stated variables or constraints are not those of the flat model. */
  | { readonly kind: "misstated"; readonly what: "variables" | "constraints" }
  /** What is assumed of a propagator, which has this index, is more than is known today. */
  | {
      readonly kind: "withdrawn";
      readonly assumption: number;
      readonly aspect: "floor" | "ceiling" | "meaning" | "identity" | "subsumed";
      readonly predicate: string;
    };

type Aspect = Extract<Objection, { kind: "withdrawn" }>["aspect"];

/** What is known of these depends on domains and neighbours, but the solver posts the same propagator regardless. */
const ALWAYS_ALIKE: RegExp = /^(int_(div|mod)|array_set_(union|partition)|set_(card|union|intersect)|disjoint)$/;

function identityOf(part: Part): string {
  if (!ALWAYS_ALIKE.test(part.predicate)) return part.propagator.identity;
  const annotation = part.annotation?.startsWith("domain") ? part.annotation : undefined;
  return `${callText(patternOf({ ...part, annotation }))}${part.context}`;
}

/** Of the known parts on its scope, the one with its meaning, or else any. */
function closest({ propagator }: kernel.Part, known: readonly Part[]): Part | undefined {
  return known.find((other) => sameExpression(propagator.meaning, other.propagator.meaning)) ?? known.at(-1);
}

/** The audit of one derivation. A hypothesis passes if it claims no more than today's, however it is spelt. */
export class Audit {
  /** What the solver takes each stated propagator for. */
  private readonly identities: Map<kernel.Propagator, string> = new Map();
  private readonly passed: Map<kernel.Shape, Map<Shape, Set<string>>> = new Map();

  constructor(
    private readonly propagators: readonly kernel.Propagator[],
    private readonly kernel: Kernel,
    private readonly budget: Budget,
  ) {}

  async objection(stated: kernel.Network<number>, today: Hypotheses): Promise<Objection | undefined> {
    const isSame = ({ name, domain }: kernel.Variable, v: number): boolean =>
      name === today.variables[v].name && sameDomain(domain, today.variables[v].domain);
    if (stated.variables.length !== today.variables.length || !stated.variables.every(isSame)) {
      return { kind: "misstated", what: "variables" };
    }
    if (stated.constraints.length !== today.constraints.length) return { kind: "misstated", what: "constraints" };
    for (const [i, { shape, ports }] of stated.constraints.entries()) {
      const known = today.constraints[i];
      const isPlain = shape.locals.length === 0 && `${shape.parts[0]?.scope}` === `${known.shape.parts[0].scope}`;
      if (!isPlain || `${ports}` !== `${known.ports}`) return { kind: "misstated", what: "constraints" };
      const domains = ports.map((v) => today.variables[v].domain);
      const passed = cached(
        cached(this.passed, shape, () => new Map()),
        known.shape,
        () => new Set(),
      );
      if (passed.size === passed.add(domains.map(domainText).join(" ")).size) continue;
      await this.budget.pause();
      const objection = await this.ofShape(shape, known.shape, domains);
      if (objection) return objection;
    }
    return undefined;
  }

  private async ofShape(
    stated: kernel.Shape,
    known: Shape,
    domains: readonly Domain[],
  ): Promise<Objection | undefined> {
    const [own, ...subsumed] = known.parts;
    const byScope = groupBy(subsumed, ({ scope }) => `${scope}`);
    for (const [i, part] of stated.parts.entries()) {
      const counterpart = i === 0 ? own : closest(part, byScope.get(`${part.scope}`) ?? []);
      const aspect = counterpart
        ? await this.excess(part, counterpart, domains)
        : await this.unlisted(part, own, domains);
      if (!aspect) continue;
      return {
        kind: "withdrawn",
        assumption: this.propagators.indexOf(part.propagator),
        aspect,
        predicate: own.predicate,
      };
    }
    return undefined;
  }

  /** In what the stated part claims more than the known one, which has the same scope. */
  private async excess(part: kernel.Part, known: Part, domains: readonly Domain[]): Promise<Aspect | undefined> {
    const { floor, ceiling, meaning } = part.propagator;
    if (!floor.every((level) => reaches(known, level))) return "floor";
    if (ceiling !== "none" && (known.ceiling === "none" || !atLeast(ceiling, known.ceiling))) return "ceiling";
    if (!this.isAlike(part.propagator, identityOf(known))) return "identity";
    if ((floor.length === 0 && ceiling === "none") || sameExpression(meaning, known.propagator.meaning))
      return undefined;
    // Real bounds depend on how a condition is written, and not only on its integer solutions.
    if (floor.includes("boundsR") || ceiling === "boundsR") return "meaning";
    const differ = ([a, b]: Expr[]): Expr => or([and([a, not(b)]), and([not(a), b])]);
    return (await this.never([part, known], differ, domains)) ? undefined : "meaning";
  }

  /** A propagator that has since become domain consistent prunes all that any consequence of it does. */
  private async unlisted(part: kernel.Part, own: Part, domains: readonly Domain[]): Promise<Aspect | undefined> {
    const { meaning, floor, ceiling } = part.propagator;
    if (meaning === undefined && floor.length === 0 && ceiling === "none") {
      return this.isAlike(part.propagator, "prunes nothing") ? undefined : "subsumed";
    }
    const escapes = ([a, b]: Expr[]): Expr => and([a, not(b)]);
    const follows =
      reaches(own, "domain") && isExact(part.propagator) && (await this.never([own, part], escapes, domains));
    return follows ? undefined : "subsumed";
  }

  /** Constraints that share a propagator must be alike to the solver, unless its strength says all about it. */
  private isAlike(propagator: kernel.Propagator, identity: string): boolean {
    return isExact(propagator) || cached(this.identities, propagator, () => identity) === identity;
  }

  /** Whether a condition on the parts' meanings has no solution between the bounds of the domains. */
  private async never(
    parts: readonly kernel.Part[],
    condition: (meanings: Expr[]) => Expr,
    domains: readonly Domain[],
  ): Promise<boolean> {
    const hulls = domains.map((domain) => (isInteger(domain) ? { ...domain, values: R.hull(domain.values) } : domain));
    const conditions = new Conditions(this.kernel.z3, this.budget);
    try {
      const meanings = parts.map((part) => meaningOf(part, (v) => hulls[v]));
      conditions.refute([condition(meanings)], (v) => hulls[v], "meaning-differs");
      await conditions.discharge();
      return true;
    } catch (error) {
      if (error instanceof Rejected) return false;
      throw error;
    }
  }
}
