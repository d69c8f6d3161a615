import { BOOLEAN, type Domain } from "../../../../src/model/domain.js";
import { type Argument, type Constraint, isRef, type Model, type Operand } from "../../../../src/model/model.js";
import { pairsOf } from "../../../../src/model/partition.js";
import * as R from "../../../../src/model/ranges.js";
import { between, modelOf, pick, type Random } from "./trials.js";

export const isOperation = ({ predicate }: Constraint) => /union|partition|intersect|disjoint/.test(predicate);

/**
 * Items shared out among sets, with limits on the sets' sizes, and with the sharing out restated. Each restatement is an
 * item, and the named variables come first. The embedded Gecode has no `array_set_union`.
 */
export function drawSetModel(random: Random, solver: string): Model {
  const count = pick(random, [2, 3, 3, 3, 4, 4, 5]);
  const whole = R.interval(1, between(random, count, count + 4));
  const elements = R.toValues(whole);
  const domains: Domain[] = [];
  const constraints: Constraint[] = [];
  const fresh = (domain: Domain) => ({ v: domains.push(domain) - 1 });
  const freshSet = () => fresh({ type: "set", lower: [], upper: whole });
  let item: number | undefined;
  const post = (predicate: string, ...args: Argument[]) => constraints.push({ predicate, args, item });

  const places = elements.map(() => fresh({ type: "int", values: [[1, count]] }));
  const watched = fresh({ type: "int", values: [[0, pick(random, [1, 2, elements.length])]] });
  const sets = Array.from({ length: count }, freshSet);
  const named = domains.length;
  const channel = pick(random, ["global", "global", "global", "reified", "reified", "none"]);
  if (channel === "global") post("int_set_channel", places, 1, sets, 1);
  for (const [i, place] of channel === "reified" ? places.entries() : []) {
    for (const [j, set] of sets.entries()) {
      const flag = fresh(BOOLEAN);
      post("int_eq_reif", place, j + 1, flag);
      // Now and then the channel has a gap.
      if (random() < 0.98) post("set_in_reif", i + 1, set, flag);
    }
  }

  const sizes = sets.map(() => 1);
  for (const _ of elements.slice(count)) sizes[between(random, 0, count - 1)]++;
  const style = pick(random, ["exact", "least", "most", "any", "any", "any"]);
  const share = style === "exact" ? 1 : pick(random, [0.4, 0.7, 1]);
  for (const [i, set] of sets.entries()) {
    const kind = style === "any" ? pick(random, ["exact", "least", "most", "both", "watched"]) : style;
    if (random() >= share) continue;
    const least = kind === "most" ? 0 : pick(random, [1, sizes[i]]);
    const most = kind === "least" ? elements.length : sizes[i] + between(random, 0, 1);
    const size = kind === "watched" ? watched : fresh({ type: "int", values: [[least, most]] });
    post("set_card", set, kind === "exact" ? sizes[i] : size);
  }

  const shuffled = () => sets.toSorted(() => random() - 0.5);
  const unionOf = (parts: Operand[], result: Operand): Operand => {
    const cut = between(random, 1, parts.length - 1);
    const halves = [parts.slice(0, cut), parts.slice(cut)];
    post("set_union", ...halves.map((half) => (half.length > 1 ? unionOf(half, freshSet()) : half[0])), result);
    return result;
  };
  const keepApart = (pairs: Operand[][]) => {
    const isDisjoint = random() < 0.4;
    for (const pair of pairs) isDisjoint ? post("disjoint", ...pair) : post("set_intersect", ...pair, { set: [] });
  };
  const restatements = [
    () => keepApart([shuffled().slice(0, 2)]),
    () => keepApart(pairsOf(sets)),
    () => unionOf(shuffled(), { set: whole }),
    () => unionOf(shuffled(), { set: whole }),
    () => unionOf(shuffled().slice(0, between(random, 2, count)), random() < 0.5 ? freshSet() : { set: [[1, count]] }),
    () => post("array_set_partition", shuffled(), { set: whole }),
    ...(solver === "gecode" ? [] : [() => post("array_set_union", shuffled(), { set: whole })]),
  ];
  for (item = pick(random, [0, 1, 1, 1, 2]); item >= 0; item--) pick(random, restatements)();
  const model = modelOf(domains, constraints);
  const variables = model.variables.map((variable, v) => (v < named ? variable : { ...variable, names: [] }));
  return { ...model, variables, outputs: model.outputs.slice(0, named) };
}

/** The model with some set operations written element by element, so that they know nothing of sizes. */
export function elementwise(model: Model, isChosen: (index: number) => boolean): Model {
  const domains = model.variables.map(({ domain }) => domain);
  const constraints = model.constraints.filter((_, index) => !isChosen(index));
  const clause = (yes: Operand[], no: Operand[]) => constraints.push({ predicate: "bool_clause", args: [yes, no] });
  const elements = R.toValues(domains.map((domain) => (domain.type === "set" ? domain.upper : [])).reduce(R.union));
  for (const { predicate, args } of model.constraints.filter((_, index) => isChosen(index))) {
    for (const element of elements) {
      const has = args.flat().map((set): Operand => {
        const flag = { v: domains.push(BOOLEAN) - 1 };
        if (isRef(set)) constraints.push({ predicate: "set_in_reif", args: [element, set, flag] });
        else R.contains((set as { set: R.Ranges }).set, element) ? clause([flag], []) : clause([], [flag]);
        return flag;
      });
      const [parts, result] = [has.slice(0, -1), has[has.length - 1]];
      if (/disjoint|intersect/.test(predicate)) clause([], has.slice(0, 2));
      else {
        clause(parts, [result]);
        for (const part of parts) clause([result], [part]);
        if (predicate === "array_set_partition") for (const pair of pairsOf(parts)) clause([], pair);
      }
    }
  }
  return { ...modelOf(domains, constraints), outputs: model.outputs };
}
