import { inspect } from "node:util";
import { type Atom, fits } from "../../model/atom.js";
import { isEmpty, meet } from "../../model/domain.js";
import { InputError } from "../../model/errors.js";
import * as R from "../../model/ranges.js";
import { type Finite, formatDomain, formatValue, type Value } from "../domains.js";
import { type Assignment, type Domains, fromPlain, toPlain, type Variables } from "../variables.js";
import { oneOf } from "./spec.js";

/** Where a variable stands in a propagator's arguments: `x`, or `xs[2]`. */
export interface Place {
  readonly name: string;
  readonly key: string;
  readonly index: number | undefined;
  readonly declared: Finite;
}

export function placesOf(variables: Variables): Place[] {
  return Object.entries(variables).flatMap(([key, entry]) =>
    [entry].flat().map((declared, i): Place => {
      const index = Array.isArray(entry) ? i : undefined;
      const name = index === undefined ? key : `${key}[${index}]`;
      if (!["int", "bool", "set"].includes(declared?.type)) {
        throw new InputError(`${name} must be declared with int(), bool() or set()`);
      }
      return { name, key, index, declared };
    }),
  );
}

/** Translates between numbered variables and named arguments, for one choice of which places share a variable. */
export class ArgumentLayout {
  /** By variable. */
  readonly names: string[] = [];
  /** By variable: what all of its places allow. */
  readonly declared: Finite[] = [];
  private readonly arrays: readonly string[];

  /** `slots` gives the variable in each place. Variables are numbered in order of first occurrence. */
  constructor(
    variables: Variables,
    readonly places: readonly Place[],
    readonly slots: readonly number[],
  ) {
    this.arrays = Object.keys(variables).filter((key) => Array.isArray(variables[key]));
    for (const [p, v] of slots.entries()) {
      this.names[v] ??= places[p].name;
      this.declared[v] = meet(this.declared[v] ?? places[p].declared, places[p].declared) as Finite;
    }
  }

  /** Whether the places that share a variable have one type and a value in common. */
  get possible(): boolean {
    const typed = this.slots.every((v, p) => this.declared[v].type === this.places[p].declared.type);
    return typed && !this.declared.some(isEmpty);
  }

  private arrange(byVariable: readonly unknown[]): Record<string, unknown> {
    const named: Record<string, unknown> = {};
    for (const key of this.arrays) named[key] = [];
    for (const [p, { key, index }] of this.places.entries()) {
      if (index === undefined) named[key] = byVariable[this.slots[p]];
      else (named[key] as unknown[]).push(byVariable[this.slots[p]]);
    }
    return named;
  }

  domains(domains: readonly Finite[]): Domains<Variables> {
    return this.arrange(domains.map(toPlain)) as Domains<Variables>;
  }

  assignment(values: readonly Value[]): Assignment<Variables> {
    const plain = values.map((value) => (typeof value === "number" ? value : R.toValues(value)));
    return this.arrange(plain) as Assignment<Variables>;
  }

  /** The domains after a propagator's answer, or undefined for failure. Throws if the answer is malformed. */
  read(result: unknown, before: readonly Finite[]): Finite[] | undefined {
    if (result === "fail") return undefined;
    const wrong = (why: string): Error => new TypeError(`it returned ${inspect(result, { breakLength: 200 })}, ${why}`);
    if (typeof result !== "object" || result === null || Array.isArray(result) || "then" in result) {
      throw wrong('not an object of domains or "fail"');
    }
    const named = result as Record<string, unknown>;
    for (const [key, entry] of Object.entries(named)) {
      const count = this.places.filter((place) => place.key === key).length;
      if (!this.arrays.includes(key)) {
        if (count === 0) throw wrong(`but there is no variable ${key}`);
      } else if (entry !== undefined && (!Array.isArray(entry) || entry.length !== count)) {
        throw wrong(`but ${key} is an array of ${count}`);
      }
    }
    const after: (Finite | undefined)[] = [];
    for (const [p, { name, key, index, declared }] of this.places.entries()) {
      if (named[key] === undefined) continue;
      const domain = fromPlain(declared.type, index === undefined ? named[key] : (named[key] as unknown[])[index]);
      if (!domain) throw wrong(`where ${name} is not ${declared.type === "set" ? "{ lower, upper }" : "integers"}`);
      after[this.slots[p]] = meet(after[this.slots[p]] ?? domain, domain) as Finite;
    }
    const domains = before.map((domain, v) => after[v] ?? domain);
    return domains.some(isEmpty) ? undefined : domains;
  }

  resolve([name, relation, value]: Atom<string>): Atom {
    const names = this.places.map((place) => place.name);
    oneOf("variable", name, names);
    oneOf("relation", relation, ["=", "!=", "<=", ">=", "in", "notin"]);
    const atom: Atom = [this.slots[names.indexOf(name)], relation, value];
    if (!fits(this.declared[atom[0]], atom) || !Number.isSafeInteger(value)) {
      throw new InputError(`a rule cannot say "${relation} ${value}" of ${name}`);
    }
    return atom;
  }

  format(domains: readonly Finite[] | undefined): string {
    if (!domains) return "failure";
    const parts = this.places.map(({ name }, p) => {
      const v = this.slots[p];
      return name === this.names[v] ? formatDomain(name, domains[v]) : `${name} is ${this.names[v]}`;
    });
    return parts.join(", ") || "no variables";
  }

  formatAssignment(values: readonly Value[]): string {
    return values.map((value, v) => `${this.names[v]} = ${formatValue(value)}`).join(", ");
  }
}
