import type { Network } from "../engine/posting/network.js";
import { Tally } from "../engine/store/tally.js";
import { type Model, scope, searchVariables } from "../model/model.js";
import { groupBy } from "../model/partition.js";
import * as R from "../model/ranges.js";

export interface Account {
  readonly item: number;
  readonly constraints: number;
  readonly propagators: readonly number[];
  prunedNodes: number;
  failedNodes: number;
}

/** A cell as a node leaves it. Domains at one node are nested, so the size tells one from another unless it is wide. */
type Snapshot = readonly [cell: number, domain: number | R.Ranges];

/** Whether each variable is an item's own: introduced, and unknown to the search, the output and the other items. */
function privateVariables({ variables, constraints, goal, outputs }: Model): boolean[] {
  const isPrivate = variables.map(({ names }) => names.length === 0);
  const shown = outputs.map(({ values }) => values);
  for (const v of searchVariables([goal.search, goal.objective ?? 0, shown])) isPrivate[v] = false;
  const users = new Map<number, number | undefined>();
  for (const constraint of constraints) {
    for (const v of scope(constraint)) {
      if (users.has(v) && users.get(v) !== constraint.item) isPrivate[v] = false;
      users.set(v, constraint.item);
    }
  }
  return isPrivate;
}

/**
 * Propagates each node of a search once with everything, counting and timing that, and then once without each item
 * that took part. One that narrowed only its own variables, and did not fail, cannot have made a difference.
 */
export class Trials {
  readonly tally: Tally;
  readonly accounts: readonly Account[];
  /** The propagators of no item. */
  readonly unowned: readonly number[];
  private readonly accountOf: (Account | undefined)[];
  /** By cell: whether it belongs to a variable that is not private. */
  private readonly isVisible: readonly boolean[];

  constructor(
    model: Model,
    private readonly network: Network,
  ) {
    const { store, layout } = network;
    const byItem = groupBy(store.propagators.keys(), (id) => model.constraints[network.originOf(id)]?.item);
    this.accounts = [...groupBy(model.constraints, ({ item }) => item)]
      .flatMap(([item, { length }]) =>
        item === undefined
          ? []
          : [{ item, constraints: length, propagators: byItem.get(item) ?? [], prunedNodes: 0, failedNodes: 0 }],
      )
      .sort((a, b) => a.item - b.item);
    this.unowned = byItem.get(undefined) ?? [];
    this.accountOf = store.propagators.map(() => undefined);
    for (const account of this.accounts) for (const id of account.propagators) this.accountOf[id] = account;
    const isPrivate = privateVariables(model);
    this.isVisible = layout.variableOf.map((v) => v >= 0 && !isPrivate[v]);
    this.tally = new Tally(store.propagators.length);
  }

  /** A `Visitor`. */
  visit(narrow: () => boolean, isRoot: boolean): void {
    const { store } = this.network;
    const { deadline } = store;
    store.deadline = Infinity;
    const trial = <T>(run: () => T): T => {
      store.push();
      if (isRoot) store.wakeAll();
      const result = run();
      store.pop();
      return result;
    };
    const involved = new Set<Account>();
    const outcome = trial(() => (narrow() && this.propagateCounting(involved) ? this.snapshots() : undefined));
    const credited = [...involved].filter((account) => {
      this.setActive(account, false);
      const differs = trial(() => narrow() && store.propagate() && !outcome?.every((each) => this.matches(each)));
      this.setActive(account, true);
      return differs;
    });
    for (const account of credited) account[outcome ? "prunedNodes" : "failedNodes"]++;
    if (isRoot) store.wakeAll();
    store.deadline = deadline;
    store.readClockSoon();
  }

  private propagateCounting(involved: Set<Account>): boolean {
    const { tally, isVisible, accountOf } = this;
    const { store } = this.network;
    const involve = (id: number): void => {
      const account = accountOf[id];
      if (account) involved.add(account);
    };
    store.tally = tally;
    store.observer = (cell) => {
      tally.narrowed(store.running);
      if (isVisible[cell]) involve(store.running);
    };
    const consistent = tally.fixpoint(() => store.propagate());
    store.tally = undefined;
    store.observer = undefined;
    if (!consistent) involve(store.running);
    return consistent;
  }

  private snapshots(): Snapshot[] {
    const { store } = this.network;
    return store.trail
      .narrowed()
      .filter((cell) => this.isVisible[cell])
      .map((cell) => [cell, store.isWide(cell) ? store.ranges(cell) : store.size(cell)]);
  }

  private matches([cell, domain]: Snapshot): boolean {
    const { store } = this.network;
    return typeof domain === "number" ? store.size(cell) === domain : R.equal(store.ranges(cell), domain);
  }

  /** Nothing need be woken afterwards, because each trial returns to a state in which all were active. */
  private setActive({ propagators }: Account, on: boolean): void {
    for (const id of propagators) this.network.setActive(id, on);
  }
}
