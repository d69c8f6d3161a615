import { ArgumentSampler } from "../../catalogue/samples/index.js";
import type { Dice } from "../../model/dice.js";
import { isFixed, isWithin, meet } from "../../model/domain.js";
import { type Argument, isArray, isRef, type Operand, renameArgs } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { assignmentCount, type Finite, fixedTo, oneStepNarrower, valuesOf } from "../domains.js";
import type { Form } from "./form.js";
import {
  type Instance,
  meaningOf,
  type Search,
  type Solution,
  type Solved,
  solutionsAmong,
  substituted,
  withArgs,
} from "./instance.js";

/** Bounds on the cost of listing the solutions, for this process and for the solver. */
const MOST_STEPS = 1500;
/** A global whose meaning is one conjunct can be tested only on full assignments, few of which are solutions. */
const MOST_STEPS_UNGUIDED = 6000;
const MOST_SOLUTIONS = 24;

const VARIABLE_CHOICES = ["input_order", "input_order", "first_fail", "anti_first_fail"];
const VALUE_CHOICES = ["indomain_min", "indomain_max", "indomain_split", "indomain_median"];

/** The catalogue's sampler, with longer arrays, and domains that may be narrow, wider than is useful, or 0..1. */
class WideSampler extends ArgumentSampler {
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
function grown(dice: Dice, instance: Instance): Instance {
  const { length } = dice.pick(instance.args.filter(isArray)) ?? [];
  const domains = [...instance.domains];
  const extend = (cells: readonly Operand[]): Operand => {
    const like = dice.pick(cells);
    if (isRef(like)) return { v: domains.push(domains[like.v]) - 1 };
    if (!cells.every((cell) => typeof cell === "number")) return like;
    const near = R.toValues(R.interval(Math.min(...cells), Math.max(...cells) + 1));
    const distinct = new Set(cells).size === cells.length;
    return dice.pick(distinct ? near.filter((value) => !cells.includes(value)) : near);
  };
  const args = instance.args.map((arg): Argument => {
    return isArray(arg) && length > 0 && length < 6 && arg.length === length ? [...arg, extend(arg)] : arg;
  });
  const larger = withArgs({ ...instance, domains }, args).instance;
  return meaningOf(larger) === undefined ? instance : larger;
}

function contains(domains: readonly Finite[], solution: Solution): boolean {
  return domains.every((domain, v) => isWithin(fixedTo(domain, solution[v]), domain));
}

/** One step narrower, keeping the solution if one is given. */
function narrowOnce(dice: Dice, domains: readonly Finite[], keep: Solution | undefined): readonly Finite[] {
  const v = dice.pick([...domains.keys()].filter((each) => !isFixed(domains[each])));
  if (v === undefined) return domains;
  const options = oneStepNarrower(domains[v]).filter((domain) => !keep || contains([domain], [keep[v]]));
  return domains.with(v, dice.pick(options));
}

/** A random instance and its solutions, of which there may be none. A `plain` one has distinct variables only. */
export function draw(form: Form, dice: Dice, plain: boolean): Solved | undefined {
  const options = { constants: !plain && dice.chance(0.5), repeats: !plain && dice.chance(0.2) };
  const sampler = new (dice.chance(0.3) ? ArgumentSampler : WideSampler)(dice.random, options);
  const args = form.sample(sampler);
  let { instance } = withArgs({ form, args, domains: sampler.domains as Finite[] }, args);
  while (dice.chance(0.3)) instance = grown(dice, instance);
  const meaning = meaningOf(instance);
  if (meaning === undefined) return undefined;
  const steps = meaning.length === 1 && form.include ? MOST_STEPS_UNGUIDED : MOST_STEPS;
  for (let { domains } = instance; ; ) {
    const values = domains.map((domain) => dice.shuffled(valuesOf(domain)));
    const { solutions, complete } = solutionsAmong(meaning, values, steps);
    if (complete) return { instance: { ...instance, domains }, solutions };
    if (solutions.length === 0) return undefined;
    const keep = dice.pick(solutions);
    const target = Math.max(1, assignmentCount(domains) / 6);
    while (assignmentCount(domains) > target) domains = narrowOnce(dice, domains, keep);
  }
}

/** Makes one variable of two that are equal in some solution. Repeats drawn blindly seldom leave a solution. */
function merging(dice: Dice, { instance, solutions }: Solved): Solved {
  const { domains, args } = instance;
  const keep = dice.pick(solutions) ?? [];
  const alike = (solution: Solution, a: number, b: number): boolean => `${solution[a]}` === `${solution[b]}`;
  const common = (a: number, b: number): Finite => meet(domains[a], domains[b]) as Finite;
  const pairs = keep
    .flatMap((_, a) => keep.slice(0, a).map((_, b) => [a, b]))
    .filter(([a, b]) => domains[a].type === domains[b].type && alike(keep, a, b) && !isFixed(common(a, b)));
  if (pairs.length === 0) return { instance, solutions };
  const [a, b] = dice.pick(pairs);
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
export function narrowing(dice: Dice, { instance, solutions }: Solved): Solved {
  const keep = dice.pick(solutions);
  let { domains } = instance;
  let left = solutions;
  for (const eagerness = dice.pick([0, 0, 0.6, 0.85]); left.length > MOST_SOLUTIONS || dice.chance(eagerness); ) {
    const narrower = narrowOnce(dice, domains, keep);
    const v = narrower.findIndex((domain, each) => domain !== domains[each]);
    if (v >= 0) left = left.filter((solution) => contains([narrower[v]], [solution[v]]));
    domains = narrower;
  }
  return { instance: { ...instance, domains }, solutions: left };
}

export function drawSearch(dice: Dice, { domains }: Instance): Search {
  const order = dice.shuffled([...domains.keys()]);
  return { order, variable: dice.pick(VARIABLE_CHOICES), value: dice.pick(VALUE_CHOICES) };
}

/** The instance with a random objective in place of a search. */
export function withObjective(dice: Dice, { instance, solutions }: Solved): Solved {
  const weights = instance.domains.map(() => dice.pick([-3, -2, -1, 1, 2, 3]));
  return { instance: { ...instance, search: undefined, weights }, solutions };
}

/** A narrowing, put to the solver in a random way: with repeats, constants, an annotation, a search. */
export function variation(dice: Dice, parent: Solved, annotations: readonly (string | undefined)[]): Solved {
  let merged = parent;
  for (let chance = 0.5; dice.chance(chance); chance = 0.7) merged = merging(dice, merged);
  const narrow = narrowing(dice, merged);
  let { args } = narrow.instance;
  for (const [v, domain] of narrow.instance.domains.entries()) {
    if (isFixed(domain) && dice.chance(0.5)) args = substituted({ ...narrow.instance, args }, v, valuesOf(domain)[0]);
  }
  const { instance, kept } = withArgs(narrow.instance, args);
  const search = drawSearch(dice, instance);
  return {
    instance: { ...instance, search, annotation: dice.pick(annotations), fromBooleans: dice.chance(0.75) },
    solutions: projected(narrow.solutions, kept),
  };
}
