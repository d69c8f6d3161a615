/**
 * Holds the families, at the given data, against what the compiler wrote.
 *
 * The two cannot be matched constraint by constraint, as the compiler folds, splits and shares. So this looks for values
 * that break a constraint of one side and satisfy all that the other side says of the same variables. If the reading
 * is right there are none. It tries a fixed number of each kind of constraint, so the search does not grow with the data.
 * It can miss a difference that few values show, and it cannot see one that the definitions of the variables rule out.
 */
import { traitsOf } from "../../catalogue/index.js";
import type { Budget } from "../../model/budget.js";
import { Dice } from "../../model/dice.js";
import { isEmpty, isInteger, meet } from "../../model/domain.js";
import { evaluatorOfLeaves } from "../../model/evaluate.js";
import { leaves } from "../../model/expr.js";
import { Evaluation } from "../../model/families/evaluate.js";
import { dataFault, type Member, members } from "../../model/families/instantiate.js";
import type { FamilyModel } from "../../model/families/model.js";
import type { GivenData } from "../../model/families/source.js";
import type { Constraint, Model } from "../../model/model.js";
import { groupBy } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { type Cell, matchCells } from "./cells.js";
import { Definitions } from "./definitions.js";
import { outcome, separates, type Trial } from "./search.js";
import { type Check, Side } from "./side.js";
import { type Value, World } from "./world.js";

/** How many constraints of each kind are tried. */
const SAMPLES = 8;
/** How many values all the trials may read, and the least that one may. */
const READS = 1_500_000;
const LEAST_READS = 1000;

type Stated = Check & { readonly member: Member; readonly variables: readonly number[] };
type Compiled = Check & { readonly constraint: Constraint; readonly index: number };

/** A trial, and what it shows if it succeeds. */
type Accusation = Trial & { readonly fault: string };

/** How the families and the compiled model differ. Undefined if no difference is found. */
export async function disagreement(
  model: FamilyModel,
  given: GivenData,
  flat: Model,
  budget: Budget,
): Promise<string | undefined> {
  const fault = dataFault(model, given.data);
  if (fault) return `the compiler accepts the data, but by the declarations as they were read, ${fault}`;
  const isFalse = ({ predicate, args }: Constraint): boolean => predicate === "bool_eq" && `${args}` === "false,true";
  if (flat.constraints.some(isFalse) || flat.variables.some(({ domain }) => isEmpty(domain))) {
    return "the compiler found that this instance has no solution, and wrote nothing to compare with";
  }
  const evaluation = new Evaluation(model, given.data);
  const cells = matchCells(model, given, flat, evaluation);
  if (typeof cells === "string") return cells;
  const constraints = members(model.families, evaluation, budget);
  await budget.pause();
  return new Comparison(model, given, flat, cells, constraints).run(budget);
}

class Comparison {
  private readonly dice = new Dice();
  private readonly definitions: Definitions;
  private readonly world: World;
  private readonly stated: Side<Stated>;
  private readonly compiled: Side<Compiled>;
  /** The items, and the variables, that a constraint outside the families can account for. */
  private readonly unreadItems: ReadonlySet<number | undefined>;
  private readonly unreadVariables: ReadonlySet<number>;

  constructor(
    private readonly model: FamilyModel,
    private readonly given: GivenData,
    flat: Model,
    private readonly cells: readonly Cell[],
    constraints: readonly Member[],
  ) {
    const definitions = new Definitions(flat, new Set(cells.map(({ v }) => v)));
    const world = new World(flat, definitions, this.dice);
    const places = new Map<string | undefined, number>(model.items.map(({ name }, place) => [name, place]));
    this.definitions = definitions;
    this.world = world;
    this.compiled = new Side(
      flat.constraints.map((constraint, index) => ({
        constraint,
        index,
        item: constraint.item,
        roots: definitions.rootsOfConstraint(index),
        holds: () => world.holds(index) && world.broken.size === 0,
      })),
    );
    this.stated = new Side(
      constraints.map((member): Stated => {
        let evaluate: ReturnType<typeof evaluatorOfLeaves> | undefined;
        const variables = leaves(member.condition).map(({ v }) => cells[v].v);
        return {
          member,
          variables,
          item: places.get(member.family.item),
          roots: definitions.rootsOf(variables),
          holds() {
            evaluate ??= evaluatorOfLeaves(member.condition);
            return evaluate((leaf) => world.read({ ...leaf, v: cells[leaf.v].v })) === 1;
          },
        };
      }),
    );
    const mentioned = new Set(model.outside.flatMap(({ mentions }) => mentions));
    const unread = cells.filter(({ array }) => mentioned.has(array)).map(({ v }) => v);
    this.unreadItems = new Set(model.outside.map(({ item }) => places.get(item)));
    this.unreadVariables = new Set([...unread, ...definitions.rootsOf(unread)]);
  }

  async run(budget: Budget): Promise<string | undefined> {
    const kindOf = ({ item, constraint }: Compiled): string => `${item} ${constraint.predicate}`;
    const explicable = this.compiled.checks.filter((check) => !this.mayBeUnread(check));
    const stated = this.sample(this.stated.checks, ({ member }) => member.family, this.compiled);
    const unannotated = stated.find((check) => this.lacksAnnotation(check));
    if (unannotated)
      return `${this.subject(unannotated)} was read with domain propagation, which the compiler does not ask for`;
    const trials = [
      ...stated.map((check) => () => this.statedTrial(check)),
      ...this.sample(explicable, kindOf, this.stated).map((check) => () => this.compiledTrial(check)),
      ...this.removals().map(
        ([cell, value]) =>
          () =>
            this.removalTrial(cell, value),
      ),
    ];
    for (const make of trials) {
      await budget.pause();
      const trial = make();
      if (separates(trial, this.world, this.dice, Math.max(READS / trials.length, LEAST_READS))) return trial.fault;
    }
    return undefined;
  }

  /** Some of each kind. One with no likeness on the other side is the likeliest to show a wrong bound of a loop. */
  private sample<C extends Check>(checks: readonly C[], kindOf: (check: C) => unknown, other: Side<Check>): C[] {
    const kinds = groupBy(checks, kindOf).values();
    const groups = [...kinds].flatMap((kind) => [...groupBy(kind, (check) => other.hasLike(check)).values()]);
    const spread = (group: readonly C[]): C[] => [
      group[0],
      group[group.length - 1],
      ...this.dice.some(group, SAMPLES - 2),
    ];
    return groups.flatMap((group) => (group.length <= SAMPLES ? group : spread(group)));
  }

  private mayBeUnread({ item, roots }: Check): boolean {
    if (item !== undefined) return this.unreadItems.has(item);
    return this.unreadItems.size > 0 && (roots.length === 0 || roots.some((v) => this.unreadVariables.has(v)));
  }

  private itemName(item: number | undefined): string {
    return item === undefined ? "a declaration" : this.model.items[item].name;
  }

  private subject({ item, member }: Stated): string {
    const indices = member.indices.map((value, k) => `${member.family.generators[k].name} = ${value}`);
    return `${this.itemName(item)}${indices.length > 0 ? ` at ${indices.join(", ")}` : ""}`;
  }

  /** What the check's own item made of its variables, but for definitions. */
  private counterparts({ item, roots }: Stated): Compiled[] {
    const isDefinition = ({ index }: Compiled): boolean => this.definitions.definedBy(index) !== undefined;
    return this.compiled.within(roots).filter((other) => other.item === item && !isDefinition(other));
  }

  private lacksAnnotation(check: Stated): boolean {
    if (check.member.family.annotation !== "domain") return false;
    const alike = this.compiled.around(check.roots).filter(({ roots }) => roots.length === check.roots.length);
    const sensitive = alike.filter(({ constraint, roots }) => {
      const { linear, allDifferent } = traitsOf(constraint);
      return roots.length > 1 && (allDifferent || (linear?.relation === "eq" && !linear.coefficients));
    });
    return sensitive.length > 0 && !sensitive.some(({ constraint }) => constraint.annotation?.startsWith("domain"));
  }

  private statedTrial(check: Stated): Accusation {
    const { roots, item } = check;
    // A constraint whose truth cannot be told may be what the item became, but not if another item made it.
    const counts = (other: Compiled): boolean =>
      other.item === item || (other.item === undefined && other.roots.length > 0) || outcome(other.holds) !== undefined;
    return {
      roots,
      breaks: () => !check.holds() && this.world.broken.size === 0,
      likely: this.counterparts(check),
      all: () => {
        const { chosen, decided } = this.definitions.closure(roots);
        const undecided = this.compiled.within(roots).filter(({ index }) => !decided.has(index));
        const checks = [...Array.from(decided, (index) => ({ ...this.compiled.checks[index], roots })), ...undecided];
        return { checks: checks.filter(counts), definitions: chosen };
      },
      fault: `${this.subject(check)} was read as forbidding values that the compiled model allows`,
    };
  }

  private compiledTrial(check: Compiled): Accusation {
    const { roots, item, index, constraint } = check;
    const { world, definitions, stated } = this;
    const near = [...stated.within(roots), ...stated.around(roots)];
    const likely = near.filter((other) => item === undefined || other.item === item);
    const defined = definitions.definedBy(index);
    // Where the compiler kept all the variables of an item's constraint, that item alone has to account for it.
    // A test that was merged with another has that one's variables, which for a whole sum is no match by chance.
    const isOwn = traitsOf(constraint).linear !== undefined || definitions.allRootsOf(index).length === roots.length;
    const isIntact = item !== undefined && isOwn && stated.hasLike(check);
    return {
      // A defined cell takes the value that its definition gives it, so to break that it has to be drawn.
      roots: defined !== undefined && definitions.cells.has(defined) ? [...roots, defined] : roots,
      breaks: () => !world.holds(index) && [...world.broken].every((v) => v === defined),
      likely,
      all: () => ({
        checks: isIntact ? likely : this.withParts([...near, ...stated.within(definitions.allRootsOf(index))]),
      }),
      fault: `the compiled model has a ${constraint.predicate} for ${this.itemName(item)} that was not read`,
    };
  }

  /** These, and all that their variables decide. The compiler may simplify a constraint by one of those. */
  private withParts(checks: readonly Stated[]): Stated[] {
    const scopes = new Map(checks.map(({ roots }) => [`${roots}`, roots]));
    return [...new Set([...checks, ...[...scopes.values()].flatMap((roots) => this.stated.within(roots))])];
  }

  /** Some values that the declarations allow and the compiler took out. */
  private removals(): [Cell, Value][] {
    const assigned = new Set(this.given.assigned);
    const isPlain = (v: number): boolean => !this.definitions.main.has(v) && !this.unreadVariables.has(v);
    const found = [...groupBy(this.cells, ({ v }) => v)].flatMap(([v, merged]): [Cell, Value][] => {
      if (!isPlain(v) || merged.some(({ array }) => assigned.has(array))) return [];
      const [declared, compiled] = [merged.map(({ domain }) => domain).reduce(meet), this.world.domain(v)];
      if (declared.type === "set" && compiled.type === "set") {
        const gone = R.subtract(declared.upper, compiled.upper);
        return gone.map(([element]) => [merged[0], R.union(compiled.lower, [[element, element]])]);
      }
      const gone = isInteger(declared) && isInteger(compiled) ? R.subtract(declared.values, compiled.values) : [];
      const ends = new Set(gone.slice(0, SAMPLES).flat());
      return [...ends].filter((value) => Math.abs(value) < 2 ** 20).map((value) => [merged[0], value]);
    });
    return [...groupBy(found, ([{ array }]) => array).values()].flatMap((group) => this.dice.some(group, SAMPLES));
  }

  private removalTrial({ name, v }: Cell, value: Value): Accusation {
    const touching = this.stated.checks.filter(({ variables }) => variables.includes(v));
    return {
      roots: [],
      held: [v, value],
      breaks: () => true,
      likely: touching.filter(({ roots }) => roots.every((root) => root === v)),
      all: () => ({ checks: this.withParts(touching) }),
      fault: `the compiled model takes a value from ${name} that no constraint was read as forbidding`,
    };
  }
}
