import { declaredNames } from "../audit/hypotheses.js";
import { traitsOf } from "../catalogue/index.js";
import { type Argument, type Constraint, isArray, isRef, type Model, occurrences } from "../model/model.js";
import { cached } from "../model/partition.js";

const DEEPEST = 500;

function mix(hash: number, next: number): number {
  const product = Math.imul(Math.imul(hash, 0x2c1b3c6d) ^ next ^ (next >>> 16), 0x297a2d39);
  return product ^ (product >>> 15);
}

function hashOfText(text: string): number {
  let hash = text.length;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

/** Identifiers sort by their length first, so their parts have fixed widths. */
const nineDigits = (hash: number): number => 1e8 + ((hash >>> 1) % 9e8);

/** Finds identifiers for the introduced variables of one model. */
class Namer {
  readonly names: readonly (readonly string[])[];
  private readonly definitions: (Constraint | undefined)[];
  private readonly ids: (string | undefined)[];
  /** For each variable, a hash of its name, or of its definition once that has been followed. */
  private readonly hashes: Int32Array;
  /** For each variable, the least name among those that it depends on. */
  private readonly anchors: string[];
  private readonly taken: Map<number, number> = new Map();
  private readonly predicates: Map<string, number> = new Map();
  private items: (number | undefined)[] | undefined;

  constructor(private readonly model: Model) {
    this.names = declaredNames(model);
    this.ids = this.names.map((names) => names[0]);
    this.anchors = this.ids.map((name) => name ?? "");
    this.hashes = Int32Array.from(this.anchors, hashOfText);
    this.definitions = this.ids.map(() => undefined);
    for (const each of model.constraints) if (each.defines !== undefined) this.definitions[each.defines] ??= each;
    // These are known by their places, which must not depend on what is asked first.
    this.definitions.forEach((definition, v) => void (definition || this.idOf(v, 0)));
  }

  idOf(v: number, depth: number): string {
    const known = this.ids[v];
    if (known !== undefined || depth > DEEPEST) return known ?? "";
    // A definition that leads back to its own variable finds it nameless.
    this.ids[v] = "";
    const definition = this.definitions[v];
    let anchor = "";
    for (const source of definition ? occurrences(definition) : []) {
      this.idOf(source, depth + 1);
      const own = this.anchors[source];
      if (own !== "" && (anchor === "" || own < anchor)) anchor = own;
    }
    const item = definition ? undefined : this.itemOf(v);
    const kind = definition ? cached(this.predicates, definition.predicate, () => hashOfText(definition.predicate)) : 0;
    const hash = nineDigits(definition ? this.hashOfCall(definition, kind) : mix(1, item ?? -1));
    // The compiler repeats a definition in one compile and not in another. A count of fixed width keeps the order.
    const key = definition ? mix(hash, hashOfText(anchor)) : hash;
    const times = this.taken.get(key) ?? 0;
    this.taken.set(key, times + 1);
    this.anchors[v] = anchor;
    this.hashes[v] = mix(hash, times);
    // The anchor comes before the hash, so that like definitions sort alike.
    const stem = definition ? `${nineDigits(kind)} ${anchor} ${hash}` : `item ${item ?? ""}`;
    this.ids[v] = `${stem}.${times === 0 ? "00" : times.toString(36).padStart(2, "0")}`;
    return this.ids[v];
  }

  /** The first item that has the variable. */
  private itemOf(v: number): number | undefined {
    if (!this.items) {
      this.items = this.ids.map(() => undefined);
      for (const each of this.model.constraints) for (const u of occurrences(each)) this.items[u] ??= each.item;
    }
    return this.items[v];
  }

  /** Arguments whose order has no meaning are added up, so that two compiles of a constraint come out alike. */
  private hashOfCall(call: Constraint, kind: number): number {
    const { symmetry } = traitsOf(call);
    const { 0: first, 1: second } = call.args;
    const hashes = call.args.map((arg) => this.hashOf(arg, symmetry === "arrays"));
    if (symmetry === "first two") hashes.splice(0, 2, (hashes[0] + hashes[1]) | 0);
    if (symmetry === "terms" && isArray(first) && isArray(second) && first.length === second.length) {
      const addTerm = (total: number, term: Argument, i: number): number =>
        (total + mix(this.hashOf(first[i]), this.hashOf(term))) | 0;
      hashes.splice(0, 2, second.reduce(addTerm, 0));
    }
    return hashes.reduce(mix, kind);
  }

  private hashOf(arg: Argument, inAnyOrder = false): number {
    if (typeof arg !== "object") return mix(typeof arg === "number" ? (arg / 2 ** 32) | 0 : 1, Number(arg) | 0);
    if (!isArray(arg)) return isRef(arg) ? mix(2, this.hashes[arg.v]) : hashOfText(JSON.stringify(arg));
    let hash = 3;
    for (let i = 0; i < arg.length; i++) {
      hash = inAnyOrder ? (hash + this.hashOf(arg[i])) | 0 : mix(hash, this.hashOf(arg[i]));
    }
    return mix(hash, arg.length);
  }
}

/**
 * Gives each introduced variable an identifier made from its definition, so that two compiles agree on it. One with no
 * definition is known by its item and its place there. Any identifiers would be sound: these only help to match.
 * An identifier is worked out when it is first asked for, since most variables become views and need none.
 */
export function stableIds(model: Model): (v: number) => string {
  const namer = new Namer(model);
  return (v) => namer.idOf(v, 0);
}

export function withStableIds(model: Model): Model {
  const namer = new Namer(model);
  const variables = model.variables.map((own, v) =>
    namer.names[v].length > 0 ? own : { ...own, id: namer.idOf(v, 0) },
  );
  return { ...model, variables };
}
