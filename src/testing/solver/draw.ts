import { Dice } from "../../catalogue/dice.js";
import { isFixed, isWithin, meet } from "../../model/domain.js";
import { type Argument, isArray, isRef, type Operand, renameArgs } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { assignmentCount, type Finite, fixedTo, oneStepNarrower, valuesOf } from "../domains.js";
import {
  type Form,
  type Instance,
  relationOf,
  type Search,
  type Solution,
  type Solved,
  solutionsAmong,
  substituted,
  withArgs,
} from "./instance.js";

export type Random = () => number;

/** Bounds on the cost of listing the solutions, for this process and for the solver. */
const MOST_STEPS = 1500;
const MOST_SOLUTIONS = 24;

const VARIABLE_CHOICES = ["input_order", "input_order", "first_fail", "anti_first_fail"];
const VALUE_CHOICES = ["indomain_min", "indomain_max", "indomain_split", "indomain_median"];

function pick<T>(random: Random, items: readonly T[]): T {
  return items[Math.floor(random() * items.length)];
}

function shuffled<T>(random: Random, items: readonly T[]): T[] {
  const keyed = items.map((item) => ({ item, key: random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

/** The catalogue's dice, with longer arrays, and domains that may be narrow, wider than is useful, or 0..1. */
class WildDice extends Dice {
  override readonly length: number = this.int(3, 5);
  private readonly style: number = this.int(0, 9);

  override values(low: number, high: number, probability: number = 0.6): number[] {
    return super.values(low, high, this.style < 2 ? probability / 2 : this.style < 6 ? 0.9 : probability);
  }

  override intVar(low: number = -2, high: number = 3): Operand {
    const margin = this.style === 9 ? 1 : 0;
    const operand = super.intVar(low - margin, high + margin);
    if ((this.style === 7 || this.style === 8) && isRef(operand) && low <= 0 && high >= 1 && this.int(0, 7) > 0) {
      this.domains[operand.v] = { type: "int", values: [[0, 1]] };
    }
    return operand;
  }
}

/** Adds a cell to all arrays of one length, which the catalogue may always draw short. Distinct values stay so. */
function grown(random: Random, instance: Instance): Instance {
  const { length } = pick(random, instance.args.filter(isArray)) ?? [];
  const domains = [...instance.domains];
  const extend = (cells: readonly Operand[]): Operand => {
    const like = pick(random, cells);
    if (isRef(like)) return { v: domains.push(domains[like.v]) - 1 };
    if (!cells.every((cell) => typeof cell === "number")) return like;
    const near = R.toValues(R.interval(Math.min(...cells), Math.max(...cells) + 1));
    const distinct = new Set(cells).size === cells.length;
    return pick(random, distinct ? near.filter((value) => !cells.includes(value)) : near);
  };
  const args = instance.args.map((arg): Argument => {
    return isArray(arg) && length > 0 && length < 6 && arg.length === length ? [...arg, extend(arg)] : arg;
  });
  const larger = withArgs({ ...instance, domains }, args).instance;
  return relationOf(larger) === undefined ? instance : larger;
}

function contains(domains: readonly Finite[], solution: Solution): boolean {
  return domains.every((domain, v) => isWithin(fixedTo(domain, solution[v]), domain));
}

/** One step narrower, keeping the solution if one is given. */
function narrowOnce(random: Random, domains: readonly Finite[], keep: Solution | undefined): readonly Finite[] {
  const v = pick(
    random,
    [...domains.keys()].filter((each) => !isFixed(domains[each])),
  );
  if (v === undefined) return domains;
  const options = oneStepNarrower(domains[v]).filter((domain) => !keep || contains([domain], [keep[v]]));
  return domains.with(v, pick(random, options));
}

/** A random instance and its solutions, of which there may be none. A `plain` one has distinct variables only. */
export function draw(form: Form, random: Random, plain: boolean): Solved | undefined {
  const options = { constants: !plain && random() < 0.5, repeats: !plain && random() < 0.2 };
  const dice = random() < 0.3 ? new Dice(random, options) : new WildDice(random, options);
  const args = form.predicate.draw(dice);
  let { instance } = withArgs({ form, args, domains: dice.domains as Finite[] }, args);
  while (random() < 0.3) instance = grown(random, instance);
  const relation = relationOf(instance);
  if (relation === undefined) return undefined;
  for (let { domains } = instance; ; ) {
    const values = domains.map((domain) => shuffled(random, valuesOf(domain)));
    const { solutions, complete } = solutionsAmong(relation, values, MOST_STEPS);
    if (complete) return { instance: { ...instance, domains }, solutions };
    if (solutions.length === 0) return undefined;
    const keep = pick(random, solutions);
    const target = Math.max(1, assignmentCount(domains) / 6);
    while (assignmentCount(domains) > target) domains = narrowOnce(random, domains, keep);
  }
}

/** Makes one variable of two that are equal in some solution. Repeats drawn blindly seldom leave a solution. */
function merging(random: Random, { instance, solutions }: Solved): Solved {
  const { domains, args } = instance;
  const keep = pick(random, solutions) ?? [];
  const alike = (solution: Solution, a: number, b: number): boolean => `${solution[a]}` === `${solution[b]}`;
  const common = (a: number, b: number): Finite => meet(domains[a], domains[b]) as Finite;
  const pairs = keep
    .flatMap((_, a) => keep.slice(0, a).map((_, b) => [a, b]))
    .filter(([a, b]) => domains[a].type === domains[b].type && alike(keep, a, b) && !isFixed(common(a, b)));
  if (pairs.length === 0) return { instance, solutions };
  const [a, b] = pick(random, pairs);
  const renamed = renameArgs(args, (v) => (v === a ? b : v));
  const { instance: merged, kept } = withArgs({ ...instance, domains: domains.with(b, common(a, b)) }, renamed);
  return {
    instance: merged,
    solutions: projected(
      solutions.filter((solution) => alike(solution, a, b)),
      kept,
    ),
  };
}

function projected(solutions: readonly Solution[], kept: readonly number[]): Solution[] {
  return solutions.map((solution) => kept.map((v) => solution[v]));
}

/** An instance within the given one that is satisfiable if that is. Its solutions come by filtering, which is cheap. */
export function narrowing(random: Random, { instance, solutions }: Solved): Solved {
  const keep = pick(random, solutions);
  let { domains } = instance;
  let left = solutions;
  for (const eagerness = pick(random, [0, 0, 0.6, 0.85]); left.length > MOST_SOLUTIONS || random() < eagerness; ) {
    const narrower = narrowOnce(random, domains, keep);
    const v = narrower.findIndex((domain, each) => domain !== domains[each]);
    if (v >= 0) left = left.filter((solution) => contains([narrower[v]], [solution[v]]));
    domains = narrower;
  }
  return { instance: { ...instance, domains }, solutions: left };
}

export function drawSearch(random: Random, { domains }: Instance): Search {
  const order = shuffled(random, [...domains.keys()]);
  return { order, variable: pick(random, VARIABLE_CHOICES), value: pick(random, VALUE_CHOICES) };
}

/** A narrowing, put to the solver in a random way: with repeats, constants, an annotation, a search. */
export function variation(random: Random, parent: Solved, annotations: readonly (string | undefined)[]): Solved {
  let merged = parent;
  for (let chance = 0.5; random() < chance; chance = 0.7) merged = merging(random, merged);
  const narrow = narrowing(random, merged);
  let { args } = narrow.instance;
  for (const [v, domain] of narrow.instance.domains.entries()) {
    if (isFixed(domain) && random() < 0.5) args = substituted({ ...narrow.instance, args }, v, valuesOf(domain)[0]);
  }
  const { instance, kept } = withArgs(narrow.instance, args);
  const search = drawSearch(random, instance);
  return {
    instance: { ...instance, search, annotation: pick(random, annotations), fromBooleans: random() < 0.75 },
    solutions: projected(narrow.solutions, kept),
  };
}
