/** Which variables of a compiled model are functions of which others. */
import { isFixed } from "../../model/domain.js";
import { isRef, type Model, scope } from "../../model/model.js";
import { append } from "../../model/partition.js";

/** The predicates whose last argument is a function of the others. */
const FUNCTIONAL =
  /_reif$|_element$|^(bool2int|bool_not|array_bool_(and|or)|int_(abs|times|div|mod|min|max)|set_(card|intersect|union|diff|symdiff))$/;
/** A chain of definitions is cut at this length, and its variable is left without one. */
const LONGEST_CHAIN = 400;

/** For each defined variable, the index of its constraint. */
export type Chosen = ReadonlyMap<number, number>;

/**
 * The compiler makes one variable of two expressions that it finds equal, so a variable may have several definitions.
 * One of them is its main one, and these have no circles.
 */
export class Definitions {
  readonly main = new Map<number, number>();
  private readonly results = new Map<number, number>();
  private readonly candidates = new Map<number, number[]>();
  private readonly users = new Map<number, number[]>();
  /** The variables of each constraint that are not fixed. */
  private readonly scopes: readonly (readonly number[])[];
  private readonly roots = new Map<number, readonly number[]>();

  constructor(
    private readonly flat: Model,
    /** The variables that are cells of the families' arrays. */
    readonly cells: ReadonlySet<number>,
  ) {
    this.scopes = flat.constraints.map((constraint) => scope(constraint).filter((v) => this.isOpen(v)));
    for (const [index, { predicate, args, defines }] of flat.constraints.entries()) {
      for (const v of this.scopes[index]) append(this.users, v, index);
      const last = args[args.length - 1];
      const v = defines ?? (FUNCTIONAL.test(predicate) && isRef(last) ? last.v : undefined);
      if (v === undefined || !this.isOpen(v)) continue;
      this.results.set(index, v);
      append(this.candidates, v, index);
      if (defines !== undefined || !this.main.has(v)) this.main.set(v, index);
    }
    this.rootsOf([...this.main.keys()]);
  }

  private isOpen(v: number): boolean {
    return !isFixed(this.flat.variables[v].domain);
  }

  private inputs(constraint: number): number[] {
    return this.scopes[constraint].filter((v) => v !== this.results.get(constraint));
  }

  /** The variable of which this constraint is the main definition. */
  definedBy(constraint: number): number | undefined {
    const v = this.results.get(constraint);
    return v !== undefined && this.main.get(v) === constraint ? v : undefined;
  }

  /** The cells with no definition that decide these variables, in ascending order. */
  rootsOf(variables: readonly number[], path: Set<number> = new Set()): readonly number[] {
    const found = new Set<number>();
    for (const v of variables) for (const root of this.roots.get(v) ?? this.findRoots(v, path)) found.add(root);
    return [...found].sort((a, b) => a - b);
  }

  rootsOfConstraint(constraint: number): readonly number[] {
    return this.rootsOf(this.scopes[constraint]);
  }

  private findRoots(v: number, path: Set<number>): readonly number[] {
    const definition = this.main.get(v);
    const inputs = definition === undefined ? [] : this.inputs(definition);
    if (path.size > LONGEST_CHAIN || inputs.some((u) => path.has(u))) this.main.delete(v);
    path.add(v);
    const roots = this.main.has(v) ? this.rootsOf(inputs, path) : this.cells.has(v) && this.isOpen(v) ? [v] : [];
    path.delete(v);
    this.roots.set(v, roots);
    return roots;
  }

  /** The roots of a constraint, by every definition of what it mentions and not only by the main ones. */
  allRootsOf(constraint: number): readonly number[] {
    const reached = new Set(this.scopes[constraint]);
    for (const v of reached)
      for (const other of this.candidates.get(v) ?? []) for (const u of this.inputs(other)) reached.add(u);
    return this.rootsOf([...reached]);
  }

  /** All that these variables decide by any definitions: which those are, and the other constraints that they decide. */
  closure(roots: readonly number[]): { chosen: Chosen; decided: Set<number> } {
    const known = new Set(roots);
    const chosen = new Map<number, number>();
    const decided = new Set<number>();
    for (const v of known) {
      for (const index of this.users.get(v) ?? []) {
        if (decided.has(index) || !this.inputs(index).every((u) => known.has(u))) continue;
        decided.add(index);
        const result = this.results.get(index);
        if (result === undefined || known.has(result)) continue;
        known.add(result);
        chosen.set(result, index);
      }
    }
    return { chosen, decided };
  }
}
