import type { Budget } from "../../model/budget.js";
import { type Argument, type Constraint, isArray, isRef, type Model, scope } from "../../model/model.js";
import { append, cached } from "../../model/partition.js";

/** The most constraints that are followed from one constraint down to declared variables. */
const LARGEST_CONE: number = 2000;

/** A constraint with the definitions of the introduced variables below it, and all their variables. */
export interface Cone {
  readonly constraints: readonly number[];
  readonly variables: readonly number[];
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

function hashText(text: string): number {
  let hash = 1;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

const graphs: WeakMap<Model, Graph> = new WeakMap();

/** Which constraints of a model meet in which variables. It guides the search, and no answer rests on its guesses. */
export class Graph {
  readonly scopes: (readonly number[])[] = [];
  readonly users: Map<number, number[]> = new Map();
  private readonly definitions: Map<number, number> = new Map();
  private hashes: number[] | undefined;

  private constructor(
    private readonly model: Model,
    budget: Budget | undefined,
  ) {
    for (const [i, constraint] of model.constraints.entries()) {
      const { defines } = constraint;
      budget?.checkAt(i);
      this.scopes.push(scope(constraint));
      for (const v of this.scopes[i]) append(this.users, v, i);
      if (defines !== undefined && !this.isDeclared(defines) && !this.definitions.has(defines))
        this.definitions.set(defines, i);
    }
  }

  static of(model: Model, budget?: Budget): Graph {
    return cached(graphs, model, () => new Graph(model, budget));
  }

  /** Whether a witness can narrow it. */
  private isDeclared(v: number): boolean {
    const { names, domain } = this.model.variables[v];
    return names.length > 0 && domain.type !== "opaque";
  }

  /** Whether the constraint only gives a value to an introduced variable that another one uses. */
  isDefinition(index: number): boolean {
    const { defines } = this.model.constraints[index];
    return (
      defines !== undefined && this.definitions.get(defines) === index && (this.users.get(defines)?.length ?? 0) > 1
    );
  }

  cone(index: number): Cone {
    const constraints = new Set([index]);
    const variables = new Set<number>();
    for (const at of constraints) {
      for (const v of this.scopes[at]) {
        if (variables.has(v)) continue;
        variables.add(v);
        if (this.isDeclared(v) || constraints.size > LARGEST_CONE) continue;
        const definition = this.definitions.get(v);
        for (const next of definition === undefined ? (this.users.get(v) ?? []).slice(0, 20) : [definition])
          constraints.add(next);
      }
    }
    return { constraints: [...constraints], variables: [...variables] };
  }

  /** For each constraint a number that is the same in another compile of the same source, as a rule. */
  get fingerprints(): readonly number[] {
    if (this.hashes) return this.hashes;
    const { variables, constraints } = this.model;
    const texts = new Map<string, number>();
    const text = (word: string): number => cached(texts, word, () => hashText(word));
    const labels = variables.map(({ names }) => (names.length > 0 ? hashText(names[0]) : 0));
    const argument = (arg: Argument): number => {
      if (isArray(arg)) return arg.reduce<number>((hash, operand) => mix(hash, argument(operand)), 7);
      return isRef(arg) ? labels[arg.v] : typeof arg === "object" ? hashText(JSON.stringify(arg)) : Number(arg);
    };
    const hash = ({ predicate, args, annotation, formula }: Constraint): number =>
      args.reduce<number>(
        (sum, arg) => mix(sum, argument(arg)),
        text(`${predicate}${annotation}${formula ? JSON.stringify(formula) : ""}`),
      );
    // A compiler numbers a variable after those that define it.
    for (const v of [...this.definitions.keys()].sort((a, b) => a - b))
      labels[v] = hash(constraints[this.definitions.get(v) as number]);
    this.hashes = constraints.map(hash);
    return this.hashes;
  }
}
