import type { Domain } from "../../model/domain.js";
import { isRef, type Operand, type Output, type Variable } from "../../model/model.js";
import { singleton } from "./assembly.js";

const isIdentifier = (text: string): boolean => /^_*[A-Za-z]\w*$/.test(text) && !KEYWORDS.has(text);

const KEYWORDS: ReadonlySet<string> = new Set(
  `ann annotation any array bool case constraint default diff div else elseif endif enum false float function if in
   include infinity int intersect let list maximize minimize mod not of op opt output par predicate record satisfy set
   solve string subset superset symdiff test then true tuple type union var variant_record where xor`.split(/\s+/),
);

/** Returns `wanted` if it is an identifier and free, or else one that is, and adds it to `taken`. */
export function claim(wanted: string, taken: Set<string>): string {
  const stem = isIdentifier(wanted) ? wanted : `X_${wanted.replace(/\W+/g, "_")}`;
  let id = stem;
  for (let suffix = taken.size; taken.has(id); suffix++) id = `${stem}_${suffix}`;
  taken.add(id);
  return id;
}

/** `1,1`, `1,2` and so on, in row-major order. */
export function subscripts(labels: readonly (readonly (string | number)[])[]): string[] {
  if (labels.some((dimension) => dimension.length === 0)) return [];
  let found = labels[0].map(String);
  for (const dimension of labels.slice(1)) found = found.flatMap((head) => dimension.map((last) => `${head},${last}`));
  return found;
}

export function elementNames({ name, dimensions, values }: Output): string[] {
  if (dimensions.length === 0) return [name];
  if (values.length === 0) return [];
  const labels = dimensions.map(([low, high]) => Array.from({ length: high - low + 1 }, (_, i) => low + i));
  return subscripts(labels).map((subscript) => `${name}[${subscript}]`);
}

const UNNAMED: readonly string[] = [];

/** Gives the variables of a flat model the modeller's names. */
export class Naming {
  private readonly ids: string[];
  private readonly domains: Domain[];
  private readonly names: (string[] | undefined)[];
  private readonly members: Map<number, Variable["members"]> = new Map();

  constructor(ids: readonly string[], domains: readonly Domain[]) {
    this.ids = [...ids];
    this.domains = [...domains];
    this.names = ids.map(() => undefined);
  }

  isNamed(v: number): boolean {
    return this.names[v] !== undefined;
  }

  /** A constant becomes a fixed variable, so that it can be matched with a model in which it is open. */
  add(operand: Operand, name: string, members?: Variable["members"]): void {
    if (!isRef(operand)) {
      this.ids.push("");
      this.domains.push(singleton(operand));
    }
    const v = isRef(operand) ? operand.v : this.ids.length - 1;
    // An enum that the compiler merged with a variable of another type has only its numbers in common with it.
    if (members && (!this.isNamed(v) || this.members.get(v)?.get(1) === members.get(1))) this.members.set(v, members);
    else this.members.delete(v);
    this.names[v] ??= [];
    this.names[v].push(name);
  }

  variables(): Variable[] {
    let taken: Set<string> | undefined;
    return this.ids.map((given, v) => {
      let id = given;
      if (!isIdentifier(id)) {
        taken ??= new Set(this.ids);
        id = claim(`X_INTRODUCED_${v}_`, taken);
      }
      const members = this.members.get(v);
      return { id, names: this.names[v] ?? UNNAMED, domain: this.domains[v], ...(members && { members }) };
    });
  }
}
