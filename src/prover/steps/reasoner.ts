import type { Budget } from "../../model/budget.js";
import type { Fact, PartOf, Reasoning } from "./draft.js";
import { Replay } from "./replay.js";
import type { Subproblem } from "./subproblem.js";

/** Past these sizes the first chain found is kept. */
const LARGEST_SUBPROBLEM = 4000;
const MOST_ATTEMPTS = 40;
const MOST_MISSES = 8;
const FEW_CLUSTERS = 3;
/** A shorter chain only reads better. The search for those may take this much work, and so many times that for the first chains. */
const SHORTENING = { work: 30, times: 4 } as const;

function citedBy({ inferences }: Reasoning): PartOf[] {
  return [...new Set(inferences.flatMap(({ by }) => by))];
}

function clustersIn(reasoning: Reasoning): number {
  return new Set(citedBy(reasoning).map(([cluster]) => cluster)).size;
}

/** Whether it is one inference, and not from two or three constraints of which one might do. */
function isShort(reasoning: Reasoning): boolean {
  return reasoning.inferences.length <= 1 && (clustersIn(reasoning) <= 1 || clustersIn(reasoning) > FEW_CLUSTERS);
}

/**
 * Finds chains on a subproblem. It prefers the paper's kind: across the channel, one inference, and back (Theorem 7), and
 * that from one constraint.
 */
export class Reasoner {
  private free: Replay | undefined;
  private phased: Replay | undefined;
  private misses = 0;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly budget: Budget,
  ) {}

  derive(when: readonly Fact[], gives: readonly Fact[] | "fail"): Reasoning | undefined {
    this.free ??= new Replay(this.subproblem, this.budget);
    const found = this.free.derive(when, gives);
    const isLarge = this.free.parts.length + this.subproblem.links.length > LARGEST_SUBPROBLEM;
    if (!found || isLarge || this.misses >= MOST_MISSES || !this.mayShorten) return found;
    if (isShort(found)) return found;
    const short = this.shortest(when, gives);
    const isBetter =
      short?.inferences.length === 1 && (found.inferences.length > 1 || clustersIn(short) < clustersIn(found));
    if (!isBetter) this.misses++;
    return isBetter ? short : found;
  }

  consequences(when: readonly Fact[], among: readonly Fact[]): boolean[] | "fail" {
    this.free ??= new Replay(this.subproblem, this.budget);
    return this.free.consequences(when, among);
  }

  private get mayShorten(): boolean {
    return (this.phased?.work ?? 0) <= SHORTENING.work + SHORTENING.times * (this.free?.work ?? 0);
  }

  /** Goes without one cited part after another, while the conclusion still follows with no return through a link. */
  private shortest(when: readonly Fact[], gives: readonly Fact[] | "fail"): Reasoning | undefined {
    this.phased ??= new Replay(this.subproblem, this.budget, true);
    const allowed = new Set(this.phased.parts);
    const tried = new Set<PartOf>();
    let best = this.phased.derive(when, gives, allowed);
    while (best && !isShort(best) && tried.size < MOST_ATTEMPTS && this.mayShorten) {
      const part = citedBy(best).findLast((cited) => !tried.has(cited));
      if (!part) break;
      tried.add(part);
      allowed.delete(part);
      const next: Reasoning | undefined = this.phased.derive(when, gives, allowed);
      if (next) best = next;
      else allowed.add(part);
    }
    return best;
  }
}
