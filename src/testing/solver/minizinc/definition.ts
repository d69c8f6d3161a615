/** A global of MiniZinc's library that the catalogue lacks. Testing needs only to tell its solutions from the rest. */
import type { ArgumentSampler } from "../../../catalogue/samples/index.js";
import { type Argument, isArray, isRef, type Operand, scope } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import { type Value, valuesOf } from "../../domains.js";
import type { Form } from "../form.js";
import { libraryCall, type Wording } from "./templates.js";
import { fill } from "./write.js";

/** `Args` are the arguments once all have values: a Boolean is 0 or 1, and a set is the array of its elements. */
export interface Definition<Args extends unknown[]> extends Partial<Wording> {
  sample(sampler: ArgumentSampler): Argument[];
  holds(...args: Args): boolean;
  /** Whether the arguments are allowed. It is asked with the variables at their least values, and at their greatest. */
  isValid?(...args: Args): boolean;
}

function resolved<Args>(args: readonly Argument[], values: readonly Value[]): Args {
  const plain = (operand: Operand): unknown => {
    const value = isRef(operand)
      ? values[operand.v]
      : typeof operand === "object" && "set" in operand
        ? operand.set
        : operand;
    return Array.isArray(value) ? R.toValues(value) : Number(value);
  };
  return args.map((arg) => (isArray(arg) ? arg.map(plain) : plain(arg))) as Args;
}

/** By default it is written as a call with the same arguments, and declared in a file of its own name. */
export function defineGlobal<Args extends unknown[]>(name: string, definition: Definition<Args>): Form {
  const { include, write, sample, holds, isValid } = { ...libraryCall(name), ...definition };
  return {
    name,
    names: [name],
    predicate: { name },
    condition: { name, traits: {} },
    isReified: false,
    include,
    sample,
    write: (args, nameOf) => fill(write, args, nameOf),
    meaning(args, domains) {
      const ends = [0, -1].map((end) => domains.map((domain) => valuesOf(domain).at(end) as Value));
      if (isValid && !ends.every((values) => isValid(...resolved<Args>(args, values)))) return undefined;
      return [{ variables: scope({ args }), holds: (values) => holds(...resolved<Args>(args, values)) }];
    },
  };
}

export function sameLength(...arrays: readonly (readonly unknown[])[]): boolean {
  return arrays.every((array) => array.length === arrays[0].length);
}

export function allWithin(values: readonly number[], low: number, high: number = Number.POSITIVE_INFINITY): boolean {
  return values.every((value) => low <= value && value <= high);
}

export function total(values: readonly number[], weights?: readonly number[]): number {
  return values.reduce((sum, value, i) => sum + value * (weights?.[i] ?? 1), 0);
}
