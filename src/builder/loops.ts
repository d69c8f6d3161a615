/** Loops whose length the parameters decide. Each calls its body once, with an index that stands for every value. */
import { type Generator, hasVariables, index, type LoopOperator, loop } from "../model/families/term.js";
import { isIterable, misuse, unexpected } from "./misuse.js";
import type { Node } from "./node.js";
import { type AnyNode, symbolicBool, symbolicInt, termOf } from "./symbolic.js";
import {
  type BoolLike,
  type BoolTerm,
  conditionOf,
  type IntLike,
  type IntTerm,
  nodeOf,
  type SetLike,
  setNodeOf,
} from "./terms.js";

/** A condition, or lists of them nested to any depth. Each condition is a constraint of its own. */
export type Conditions = BoolLike | Iterable<Conditions>;

/** Which indices take part. It may mention parameters and indices, but no variable. */
export type Where = (i: IntTerm) => BoolLike;

export function unnest(conditions: Conditions): Node[] {
  return isIterable(conditions) ? [...conditions].flatMap(unnest) : [conditionOf(conditions)];
}

/** The names of the indices whose loops are being built. */
const open: string[] = [];

/** The name that the modeller gave the index, which reports then use. */
function indexName(body: unknown): string {
  const stem = /^(?:function[^(]*)?\(?\s*([A-Za-z]\w*)\s*(?:[,)=])/.exec(String(body))?.[1] ?? "i";
  let name = stem;
  for (let suffix = 2; open.includes(name); suffix++) name = `${stem}${suffix}`;
  return name;
}

interface Opened<T> {
  readonly result: T;
  /** The loop around a part of the result, and the expressions that it is made from. */
  close(op: LoopOperator, body: Node): [ReturnType<typeof loop>, AnyNode[]];
}

function run<T>(set: SetLike, body: (i: IntTerm) => T, where: Where | undefined): Opened<T> {
  if (typeof body !== "function") throw unexpected("a function of the index", body);
  if (where !== undefined && typeof where !== "function") throw unexpected("a function of the index", where);
  const name = indexName(body);
  const i = symbolicInt(index(name), []);
  open.push(name);
  try {
    const head = [setNodeOf(set), ...(where ? [conditionOf(where(i))] : [])];
    const [over, condition] = head.map(termOf);
    if (hasVariables(over) || hasVariables(condition ?? 1))
      throw misuse("the set and the condition of a loop must not depend on variables");
    const generator: Generator = { name, set: over, ...(condition !== undefined && { where: condition }) };
    const close: Opened<T>["close"] = (op, node) => {
      const inner = termOf(node);
      const isSame = typeof inner !== "number" && "generators" in inner && inner.op === op && op !== "allDifferent";
      return [
        isSame ? loop(op, [generator, ...inner.generators], inner.body) : loop(op, [generator], inner),
        [...head, node],
      ];
    };
    return { result: body(i), close };
  } finally {
    open.pop();
  }
}

/** Given to `constraint`, it is one constraint for each index, and for each condition if the body gives a list. */
export function forall(set: SetLike, body: (i: IntTerm) => BoolLike, where?: Where): BoolTerm;
export function forall(set: SetLike, body: (i: IntTerm) => Conditions, where?: Where): Conditions;
export function forall(set: SetLike, body: (i: IntTerm) => Conditions, where?: Where): Conditions {
  const { result, close } = run(set, body, where);
  const loops = unnest(result).map((condition) => symbolicBool(...close("forall", condition)));
  return isIterable(result) ? loops : loops[0];
}

export function exists(set: SetLike, body: (i: IntTerm) => BoolLike, where?: Where): BoolTerm {
  const { result, close } = run(set, body, where);
  return symbolicBool(...close("exists", conditionOf(result)));
}

export function sumOver(set: SetLike, body: (i: IntTerm) => IntLike, where?: Where): IntTerm {
  const { result, close } = run(set, body, where);
  return symbolicInt(...close("sum", nodeOf(result)));
}

export function allDifferentOver(set: SetLike, body: (i: IntTerm) => IntLike, where?: Where): BoolTerm {
  const { result, close } = run(set, body, where);
  return symbolicBool(...close("allDifferent", nodeOf(result)));
}
