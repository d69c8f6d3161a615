import { type Atom, negate, restrict } from "../model/atom.js";
import { isEmpty, isFixed, isInteger } from "../model/domain.js";
import { and, atomExpr, type Expr, not } from "../model/expr.js";
import * as R from "../model/ranges.js";
import { reaches } from "../model/strength.js";
import type { Trie } from "../model/trie.js";
import type { Conditions } from "./conditions.js";
import type { LemmaLayout } from "./layout.js";
import { LinkedDomains } from "./links.js";
import type { DomainOf } from "./network.js";
import type { Chain, Inference } from "./proof.js";
import { demand } from "./rejection.js";

/** What is known of every closed domain that satisfies some assumptions. `failed` means that there is none. */
export class DerivedDomains extends LinkedDomains {
  /** Where each variable stood in the last inference that had it. */
  private readonly places: Int32Array;
  private readonly domainOf: DomainOf = (v) => this.domains[v];

  /** Starts from the lemma's domains and what the links make of them. */
  constructor(private readonly layout: LemmaLayout) {
    super(layout.links, [...layout.domains]);
    this.places = new Int32Array(layout.domains.length);
  }

  /** Lemma 1 and Theorem 7: what the constraints imply within the domains, their propagators establish. */
  run(chain: Chain, conditions: Conditions): void {
    for (const { by, gives } of chain) {
      if (this.failed) return;
      const atoms = gives === "fail" ? [] : gives;
      for (const atom of atoms) demand(this.layout.fits(atom), "chain-atom");
      const known = this.keyOf(conditions.inferences.at(gives === "fail"), by, atoms);
      conditions.tick();
      if (!known.value) this.check(by, gives, conditions);
      known.value = true;
      if (gives === "fail") this.failed = true;
      else this.assume(gives);
    }
  }

  /** All that `check` reads. It is equal for inferences that differ only in which variables they are about. */
  private keyOf(root: Trie<true>, by: readonly number[], atoms: readonly Atom[]): Trie<true> {
    const met: number[] = [];
    let key = root.at(by.length);
    for (const index of by) {
      const { propagator, scope } = this.layout.premise(index);
      key = key.at(propagator).at(scope.length);
      for (let i = 0; i < scope.length; i++) key = this.atVariable(key, scope[i], met);
    }
    for (const atom of atoms) key = this.atVariable(key, atom[0], met).at(atom[1]).at(atom[2]);
    return key;
  }

  /** A variable is known by its domain where it is first met, and after that by its place among those met. */
  private atVariable(key: Trie<true>, v: number, met: number[]): Trie<true> {
    if (met[this.places[v]] === v) return key.at(this.places[v]);
    this.places[v] = met.push(v) - 1;
    return key.atDomain(this.domains[v]);
  }

  private check(by: readonly number[], gives: Inference["gives"], conditions: Conditions): void {
    conditions.budget.check();
    const atoms = gives === "fail" ? [] : gives;
    const [premises, domainOf] = this.premisesFor(by, atoms);
    const denial = gives === "fail" ? 1 : not(and(atoms.map(atomExpr)));
    // Denying a single atom is narrowing a domain, which often settles the matter with no search.
    const denied = atoms.length === 1 ? restrict(domainOf(atoms[0][0]), negate(atoms[0])) : undefined;
    const within: DomainOf = denied && !isEmpty(denied) ? (v) => (v === atoms[0][0] ? denied : domainOf(v)) : domainOf;
    conditions.refute([premises, denial], within, "chain-follows");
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
