import { fits, type Link } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import type { Domain } from "../../model/domain.js";
import type { Constraint } from "../../model/model.js";
import { Link as LinkPropagator } from "../propagators/link.js";
import { INACTIVE } from "../store/agenda.js";
import { Store } from "../store/store.js";
import { type Aliases, Layout } from "./layout.js";
import { type Levels, Poster } from "./post.js";
import { postSetSizes, type SizeVariables } from "./set-sizes.js";

/** How many more propagators a network may have for each constraint, so that its memory is linear in the model's. */
const PROPAGATORS_PER_ORIGIN = 16;

/**
 * A store and the model that it stands for. Everything is posted here, so each propagator has a known origin:
 * the constraint or link that it came from, numbered in the order of posting.
 */
export class Network {
  readonly store: Store = new Store();
  readonly layout: Layout;
  private readonly poster: Poster;
  /** The origin of each propagator. */
  private readonly origins: number[] = [];
  /** The propagators of origin `i` are those from `firstPropagator[i]` up to the next origin's. */
  private readonly firstPropagator: number[] = [0];

  /**
   * If an alias needs a cell after all, the tie belongs to the first to ask for it. A network that `savesMemory`
   * is quicker to build and slower to run.
   */
  constructor(domains: readonly Domain[], budget: Budget | undefined, aliases?: Aliases, savesMemory: boolean = false) {
    this.store.budget = budget;
    this.layout = new Layout(this.store, domains, aliases);
    this.poster = new Poster(this.store, this.layout, savesMemory);
  }

  /**
   * False if it is sure to prune less than `levels` ask, as when the constraint is unmodelled. Throws `Unfinished` if
   * it is too large; what has been posted of it by then removes no solution.
   */
  post(constraint: Constraint, levels: Levels, sizes?: SizeVariables): boolean {
    return this.addOrigin(() => {
      const isExact = this.poster.post(constraint, levels);
      if (sizes) postSetSizes(this.store, this.layout, constraint, sizes);
      return isExact;
    });
  }

  /** False if one of its atoms does not fit its variable. */
  link(link: Link): boolean {
    const { store, layout } = this;
    return this.addOrigin(() => {
      if (!link.every((atom) => fits(layout.domains[atom[0]], atom))) return false;
      new LinkPropagator(store, layout.literalOfAtom(link[0]), layout.literalOfAtom(link[1]));
      return true;
    });
  }

  /** -1 for no propagator, and for one that only the search asked for. */
  originOf(propagator: number): number {
    return this.origins[propagator] ?? -1;
  }

  /** The first propagator of an origin, and the one after its last. */
  propagatorsOf(origin: number): [first: number, end: number] {
    return [this.firstPropagator[origin], this.firstPropagator[origin + 1]];
  }

  /** Switches a propagator off or on, and says whether that changed it. One that has missed events must be woken. */
  setActive(propagator: number, on: boolean): boolean {
    const { flags } = this.store.agenda;
    const before = flags[propagator];
    flags[propagator] = on ? before & ~INACTIVE : before | INACTIVE;
    return flags[propagator] !== before;
  }

  private addOrigin(post: () => boolean): boolean {
    const { store, origins, firstPropagator } = this;
    store.mostPropagators += PROPAGATORS_PER_ORIGIN;
    try {
      return this.layout.empty || post();
    } finally {
      while (origins.length < store.propagators.length) origins.push(firstPropagator.length - 1);
      firstPropagator.push(origins.length);
    }
  }
}
