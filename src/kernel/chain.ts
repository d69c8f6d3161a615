import { type Atom, negate, restrict } from "../model/atom.js";
import { isEmpty, isFixed, isInteger } from "../model/domain.js";
import { and, atomExpr, type Expr, not } from "../model/expr.js";
import * as R from "../model/ranges.js";
import { reaches } from "../model/strength.js";
import type { Conditions } from "./conditions.js";
import type { LemmaLayout } from "./layout.js";
import { LinkedDomains } from "./links.js";
import type { DomainOf } from "./network.js";
import type { Chain } from "./proof.js";
import { demand } from "./rejection.js";

/** What is known of every closed domain that satisfies some assumptions. `failed` means that there is none. */
export class DerivedDomains extends LinkedDomains {
  /** Starts from what `root` knows, or else from the lemma's domains and what the links make of them. */
  constructor(
    private readonly layout: LemmaLayout,
    root?: DerivedDomains,
  ) {
    super(layout.links, root?.domainOf ?? ((v) => layout.domains[v]));
    if (root) this.failed = root.failed;
    else this.follow(new Set(layout.domains.keys()));
  }

  /** Lemma 1 and Theorem 7: what the constraints imply within the domains, their propagators establish. */
  run(chain: Chain, conditions: Conditions): void {
    for (const { by, gives } of chain) {
      if (this.failed) return;
      const atoms = gives === "fail" ? [] : gives;
      for (const atom of atoms) demand(this.layout.fits(atom), "chain-atom");
      const [premises, domainOf] = this.premisesFor(by, atoms);
      const denial = gives === "fail" ? 1 : not(and(atoms.map(atomExpr)));
      // Denying a single atom is narrowing a domain, which often leaves few enough values to try them all.
      const denied = atoms.length === 1 ? restrict(domainOf(atoms[0][0]), negate(atoms[0])) : undefined;
      const within: DomainOf =
        denied && !isEmpty(denied) ? (v) => (v === atoms[0][0] ? denied : domainOf(v)) : domainOf;
      conditions.refute([premises, denial], within, "chain-follows");
      if (gives === "fail") this.failed = true;
      else this.assume(gives);
    }
  }

  /** What the parts say, and the domains in which their propagators look for supports. */
  private premisesFor(by: readonly number[], atoms: readonly Atom[]): [Expr, DomainOf] {
    const { layout } = this;
    if (by.length !== 1 || reaches(layout.premise(by[0]).propagator, "domain")) {
      return [layout.conjunction(by, this.domainOf), this.domainOf];
    }
    const part = layout.premise(by[0]);
    const domains = part.scope.map(this.domainOf);
    const open = domains.filter((domain) => !isFixed(domain)).length;
    const inFull = open <= 1 && reaches(part.propagator, open === 0 ? "check" : "forward");
    const onBounds = domains.every(isInteger) && atoms.every(([, relation]) => /^[<>]?=$/.test(relation));
    demand(inFull || (onBounds && reaches(part.propagator, "boundsZ")), "chain-floor");
    const between: DomainOf = (v) => {
      const domain = this.domainOf(v);
      return isInteger(domain) ? { type: domain.type, values: R.hull(domain.values) } : domain;
    };
    return [layout.meaning(part), inFull || reaches(part.propagator, "boundsD") ? this.domainOf : between];
  }
}
