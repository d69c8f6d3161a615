import { apply, type Generator, loop, type Term } from "./term.js";

/** The operators that give a truth value, once sets and globals are written out. */
export const TRUTHS: readonly string[] = "eq ne le lt not and or implies iff xor in forall exists".split(" ");

function junction(op: "and" | "or", neutral: number, operands: readonly Term[]): Term {
  const args: Term[] = [];
  for (const a of operands) {
    if (typeof a !== "number" && a.op === op) args.push(...a.args.filter((inner) => inner !== neutral));
    else if (a !== neutral) args.push(a);
  }
  if (args.includes(1 - neutral)) return 1 - neutral;
  return args.length > 1 ? { op, args } : (args[0] ?? neutral);
}

export const and = (...args: Term[]): Term => junction("and", 1, args);
export const or = (...args: Term[]): Term => junction("or", 0, args);
export const not = (a: Term): Term => (a === 0 || a === 1 ? 1 - a : apply("not", a));
export const implies = (a: Term, b: Term): Term => or(not(a), b);
export const eq = (a: Term, b: Term): Term => apply("eq", a, b);
export const le = (a: Term, b: Term): Term => apply("le", a, b);
export const lt = (a: Term, b: Term): Term => apply("lt", a, b);
export const isIn = (element: Term, set: Term): Term => apply("in", element, set);
export const minus = (a: Term, b: Term): Term => apply("subtract", a, b);
export const ite = (condition: Term, yes: Term, no: Term): Term =>
  condition === 1 ? yes : condition === 0 ? no : apply("ite", condition, yes, no);

/** That two lists of one length are equal, place by place. */
export const allEqual = (a: readonly Term[], b: readonly Term[]): Term => and(...a.map((term, i) => eq(term, b[i])));

export const forall = (generators: readonly Generator[], body: Term): Term =>
  generators.length === 0 || body === 1 ? body : loop("forall", generators, body);
