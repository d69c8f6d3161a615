import { type Atom, entails, restrict } from "../model/atom.js";
import { type Domain, isEmpty, isFixed, isInteger } from "../model/domain.js";
import { and, atomExpr, not } from "../model/expr.js";
import { scope } from "../model/model.js";
import * as R from "../model/ranges.js";
import { reaches } from "../model/strength.js";
import { script } from "../smt/script.js";
import type { DomainOf, Network } from "./network.js";
import { type Chain, demand, type Inference, type SideCondition } from "./proof.js";

/** What is known of every closed domain that satisfies some assumptions. `failed` means that there is none. */
export class Knowledge {
  failed = false;
  private readonly narrowed: Map<number, Domain> = new Map();
  private readonly followed: Set<readonly Atom[]> = new Set();

  /** Starts from what `root` knows, or else from the lemma's domains and what the links make of them. */
  constructor(
    private readonly network: Network,
    private readonly root?: Knowledge,
  ) {
    if (root) this.failed = root.failed;
    else this.follow(new Set(network.domains.keys()));
  }

  readonly domainOf: DomainOf = (v) => this.narrowed.get(v) ?? this.root?.domainOf(v) ?? this.network.domains[v];

  holds(atoms: readonly Atom[] | "fail"): boolean {
    return this.failed || (atoms !== "fail" && atoms.every((atom) => entails(this.domainOf(atom[0]), atom)));
  }

  assume(atoms: readonly Atom[]): void {
    const changed = new Set<number>();
    for (const atom of atoms) this.narrow(atom, changed);
    this.follow(changed);
  }

  /** Takes the inferences in turn, and returns the side conditions that they rest on. */
  run(chain: Chain): SideCondition[] {
    const conditions: SideCondition[] = [];
    for (const inference of chain) {
      if (this.failed) break;
      conditions.push(this.justify(inference));
      if (inference.gives === "fail") this.failed = true;
      else this.assume(inference.gives);
    }
    return conditions;
  }

  private narrow(atom: Atom, changed: Set<number>): void {
    if (this.holds([atom])) return;
    const domain = restrict(this.domainOf(atom[0]), atom);
    this.narrowed.set(atom[0], domain);
    this.failed = isEmpty(domain);
    changed.add(atom[0]);
  }

  /** Lemma 6: a channel carries an atom that holds to every atom that it is equivalent to. */
  private follow(changed: Set<number>): void {
    const { links } = this.network;
    for (const v of changed) {
      changed.delete(v);
      for (const atom of links.atomsOn(v)) {
        if (this.failed) return;
        if (!entails(this.domainOf(v), atom) || this.followed.has(links.classOf(atom))) continue;
        this.followed.add(links.classOf(atom));
        for (const equivalent of links.classOf(atom)) this.narrow(equivalent, changed);
      }
    }
  }

  /** Lemma 1 and Theorem 7: what the constraints imply within the domains, their propagators establish. */
  private justify({ by, gives }: Inference): SideCondition {
    const { network } = this;
    const atoms = gives === "fail" ? [] : gives;
    for (const atom of atoms) demand(network.fits(atom), "an inference has an ill-formed atom");
    const denial = gives === "fail" ? 1 : not(and(atoms.map(atomExpr)));
    const failure = "an inference does not follow from the constraints that it cites (Lemma 1)";
    if (by.length !== 1 || reaches(network.premise(by[0]), "domain")) {
      return { script: script([network.conjunction(by, this.domainOf), denial], this.domainOf), failure };
    }
    const part = network.premise(by[0]);
    const domains = scope(part).map(this.domainOf);
    const open = domains.filter((domain) => !isFixed(domain)).length;
    const inFull = open <= 1 && reaches(part, open === 0 ? "check" : "forward");
    const onBounds = domains.every(isInteger) && atoms.every(([, relation]) => /^[<>]?=$/.test(relation));
    demand(inFull || (onBounds && reaches(part, "boundsZ")), `${part.predicate} is too weak for an inference`);
    const between: DomainOf = (v) => {
      const domain = this.domainOf(v);
      return isInteger(domain) ? { type: domain.type, values: R.hull(domain.values) } : domain;
    };
    const seesHoles = inFull || reaches(part, "boundsD");
    return { script: script([network.meaning(part), denial], seesHoles ? this.domainOf : between), failure };
  }
}
