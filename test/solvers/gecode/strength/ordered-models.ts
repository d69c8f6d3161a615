import { Budget } from "../../../../src/model/budget.js";
import { BOOLEAN, type Domain } from "../../../../src/model/domain.js";
import { OutOfWork } from "../../../../src/model/errors.js";
import type { Argument, Constraint, Model, Operand, Ref } from "../../../../src/model/model.js";
import { pairsOf } from "../../../../src/model/partition.js";
import { flatSource, type Source } from "../../../../src/model/source.js";
import { Pruning } from "../../../../src/prover/analysis/pruning.js";
import { Variants } from "../../../../src/prover/analysis/variants.js";
import { Prover } from "../../../../src/prover/steps/prover.js";
import { between, modelOf, pick, type Random } from "./trials.js";

/** A model around one global. The named variables come first, and each call of `item` starts a new item. */
class Draft {
  readonly domains: Domain[] = [];
  readonly constraints: Constraint[] = [];
  private named = 0;
  private items = 0;

  constructor(readonly random: Random) {}

  declare(count: number, low: number, high: number): Ref[] {
    this.named += count;
    return Array.from({ length: count }, () => this.fresh(low, high));
  }

  fresh(low: number, high: number): Ref {
    return { v: this.domains.push({ type: "int", values: [[low, high]] }) - 1 };
  }

  post(predicate: string, ...args: Argument[]): void {
    this.constraints.push({ predicate, args, item: this.items - 1 });
  }

  item(chance: number, write: () => void): void {
    if (this.random() >= chance) return;
    this.items++;
    write();
  }

  /** A 0..1 integer that says whether `x` has the value. */
  bit(x: Ref, value: number): Ref {
    const [flag, bit] = [{ v: this.domains.push(BOOLEAN) - 1 }, this.fresh(0, 1)];
    this.post("int_eq_reif", x, value, flag);
    this.post("bool2int", flag, bit);
    return bit;
  }

  /** Two inequalities, and a third that follows from them. */
  chain(xs: readonly Ref[]): void {
    const [a, b, c] = xs.toSorted(() => this.random() - 0.5);
    const gap = between(this.random, 0, 2);
    this.item(1, () => this.post("int_lin_le", [1, -1], [a, b], gap));
    this.item(1, () => this.post("int_lin_le", [1, -1], [b, c], 1));
    this.item(1, () => this.post("int_lin_le", [1, -1], [a, c], gap + 1));
  }

  finish(): { model: Model; source: Source } {
    const plain = modelOf(this.domains, this.constraints);
    const variables = plain.variables.map((variable, v) => (v < this.named ? variable : { ...variable, names: [] }));
    const model = { ...plain, variables, outputs: plain.outputs.slice(0, this.named) };
    const items = Array.from({ length: this.items }, (_, i) => ({ name: `c${i}` }));
    return { model, source: flatSource(model, items) };
  }
}

/** A tour, with what modellers put beside `circuit`. */
export function drawTour(random: Random) {
  const draft = new Draft(random);
  const size = between(random, 6, 7);
  const next = draft.declare(size, 1, size);
  const previous = draft.declare(random() < 0.4 ? size : 0, 1, size);
  draft.item(1, () => draft.post("circuit", 1, next));
  draft.item(previous.length, () => draft.post("inverse_offsets", next, 1, previous, 1));
  draft.item(previous.length && 0.5, () => draft.post("circuit", 1, previous));
  draft.item(0.15, () => draft.post("all_different_int", next));
  draft.item(0.7, () => next.map((x, i) => draft.post("int_ne", x, i + 1)));
  draft.item(0.4, () => pairsOf(next).map((pair) => draft.post("int_ne", ...pair)));
  draft.item(0.4, () => draft.post("int_ne", next[0], next[1]));
  draft.item(0.5, () => {
    const costs = next.map((x) => {
      const cost = draft.fresh(0, 9);
      draft.post(
        "array_int_element",
        x,
        next.map(() => between(random, 0, 9)),
        cost,
      );
      return cost;
    });
    draft.post(
      "int_lin_le",
      costs.map(() => 1),
      costs,
      4 * size,
    );
  });
  if (random() < 0.7) draft.chain(next);
  return draft.finish();
}

/** A packing, with what modellers put beside `bin_packing_load`. */
export function drawPacking(random: Random) {
  const draft = new Draft(random);
  const weights = Array.from({ length: between(random, 5, 7) }, () => between(random, 0, 12));
  const [count, total] = [between(random, 3, 4), weights.reduce((a, b) => a + b)];
  const capacity = Math.max(...weights, Math.ceil(total / count) + between(random, 1, 4));
  const [bins, loads] = [draft.declare(weights.length, 1, count), draft.declare(count, 0, capacity)];
  const packed = (j: number): Operand[] => bins.map((bin) => draft.bit(bin, j + 1));
  draft.item(1, () => draft.post("bin_packing_load", loads, bins, weights, 1));
  draft.item(0.7, () =>
    draft.post(
      "int_lin_eq",
      loads.map(() => 1),
      loads,
      total,
    ),
  );
  draft.item(0.6, () => loads.map((load, j) => draft.post("int_lin_eq", [-1, ...weights], [load, ...packed(j)], 0)));
  draft.item(0.5, () =>
    loads.map((_, j) => draft.post("int_lin_le", weights, packed(j), capacity - between(random, 0, 1) * j)),
  );
  draft.item(0.4, () => draft.post("int_le", loads[1], loads[0]));
  draft.item(0.15, () => draft.post("all_different_int", bins.slice(0, 3)));
  if (random() < 0.4) draft.chain(pick(random, [bins, loads]));
  return draft.finish();
}

/** The model without all the items, after the first, that a short proof lets go. */
export async function pruned({ source }: { source: Source }, prover = new Prover()) {
  const budget = Budget.of(200);
  const variants = new Variants(source);
  const pruning = new Pruning(variants, "gecode", prover, await variants.flatten({}, budget));
  for (let item = source.items.length - 1; item > 0; item--) {
    await pruning.remove([item], await pruning.without([item], budget), budget.allowing(300)).catch((error) => {
      if (!(error instanceof OutOfWork)) throw error;
    });
  }
  return pruning;
}
