/**
 * Cuts a model into groups of constraints that meet only in what the declared variables determine.
 *
 * An introduced variable is a view if a `dsb` constraint makes it a function of one declared cell, as `b ⇔ x = 3` does.
 * In every fixpoint its domain is the image of that cell's, so constraints that share it need not be in one group.
 * Any other introduced variable puts all its constraints in one group. Declared domains then extend to a fixpoint of
 * the model exactly when they do so for each group alone.
 */
import { groupBy, Partition } from "../model/partition.js";
import { bit, bits, type State } from "./cells.js";
import type { Side, Unit } from "./sides.js";

/** A function of the declared cell `base`. A declared cell is a view of itself. */
export interface View {
  readonly base: number;
  /** For each position in the view's values, the values of `base` that give it. */
  readonly preimages: readonly bigint[];
}

export interface Group {
  readonly units: readonly Unit[];
  /** The views that it mentions. */
  readonly ports: readonly (View & { readonly cell: number })[];
  /** Groups with one signature, in either model, propagate alike. */
  readonly signature: string;
}

export function image({ preimages }: View, base: bigint): bigint {
  return preimages.reduce((mask, preimage, index) => (preimage & base ? mask | bit(index) : mask), 0n);
}

export function preimage({ preimages }: View, mask: bigint): bigint {
  return bits(mask).reduce((base, index) => base | preimages[index], 0n);
}

/** The view that an exact unit on two cells makes of one of them, if the other is a view already. */
function viewBy(unit: Unit, views: ReadonlyMap<number, View>, side: Side): [number, View] | undefined {
  if (unit.exact === undefined || unit.cells.length !== 2) return undefined;
  const [source, target] = views.has(unit.cells[0]) ? unit.cells : unit.cells.toReversed();
  const known = views.get(source);
  if (!known || views.has(target)) return undefined;
  const [{ cells, step }] = unit.floor;
  const preimages = side.layout.values[target].map(() => 0n);
  const scratch: State = [];
  scratch[source] = side.initial[source];
  let mapped = 0n;
  for (const index of bits(side.initial[target])) {
    scratch[target] = bit(index);
    const sources = step(scratch)?.[cells.indexOf(source)] ?? 0n;
    if (sources & mapped) return undefined;
    mapped |= sources;
    preimages[index] = preimage(known, sources);
  }
  return [target, { base: known.base, preimages }];
}

function groupOf(units: readonly Unit[], views: ReadonlyMap<number, View>, { layout, initial }: Side): Group {
  const describe = (cell: number): string => {
    const view = views.get(cell);
    if (!view) return `own ${layout.valuesIn(cell, initial[cell])}`;
    return `${view.base} ${view.preimages.flatMap((mask, index) => (mask ? [layout.values[cell][index], mask] : []))}`;
  };
  const sorted = units
    .map((unit) => ({ unit, text: `${unit.shape} ${unit.cells.map(describe).join(";")}` }))
    .sort((a, b) => (a.text < b.text ? -1 : +(a.text > b.text)));
  const cells = [...new Set(sorted.flatMap(({ unit }) => unit.cells))];
  const numbers = new Map(cells.map((cell, number) => [cell, number]));
  const ports = cells.flatMap((cell) => {
    const view = views.get(cell);
    return view ? [{ ...view, cell }] : [];
  });
  const signature = sorted.map(({ unit, text }) => `${text} ${unit.cells.map((cell) => numbers.get(cell))}`).join("\n");
  return { units, ports, signature };
}

/** `allowed` is what the initial domains and the definitions of the views leave to the declared cells. */
export function decompose(side: Side): { groups: Group[]; allowed: State } {
  const allowed = side.initial.slice(0, side.declared);
  const views = new Map<number, View>(
    allowed.map((_, base) => [base, { base, preimages: side.layout.values[base].map((_, index) => bit(index)) }]),
  );
  const rest = new Set(side.units);
  for (let before = -1; before !== rest.size; ) {
    before = rest.size;
    for (const unit of rest) {
      const found = viewBy(unit, views, side);
      if (!found) continue;
      const [cell, view] = found;
      views.set(cell, view);
      allowed[view.base] &= preimage(view, side.initial[cell]);
      rest.delete(unit);
    }
  }

  const linked = new Partition();
  const units = [...rest];
  for (const [index, { cells }] of units.entries()) {
    for (const cell of cells) if (!views.has(cell)) linked.join(index, units.length + cell);
  }
  const members = groupBy(units.entries(), ([index]) => linked.find(index));
  const groups = [...members.values()].map((group) =>
    groupOf(
      group.map(([, unit]) => unit),
      views,
      side,
    ),
  );
  return { groups, allowed };
}
