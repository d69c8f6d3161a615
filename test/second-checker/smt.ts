// Writes a side condition as SMT-LIB. Only numbers and names made here reach the script.
import { nameOf, valuesOf } from "./expressions.js";

const numeral = (n) => (n < 0 ? `(- ${-n})` : `${n}`);
const fold = (operator, unit, args) => (args.length < 2 ? (args[0] ?? unit) : `(${operator} ${args.join(" ")})`);
const all = (args) => fold("and", "true", args);
const some = (args) => fold("or", "false", args);

function inRanges(term, ranges) {
  const inRange = ([low, high]) => {
    if (low === high) return `(= ${term} ${numeral(low)})`;
    const above = low === -Infinity ? [] : [`(<= ${numeral(low)} ${term})`];
    return all(high === Infinity ? above : [...above, `(<= ${term} ${numeral(high)})`]);
  };
  return some(ranges.map(inRange));
}

/** SMT-LIB's `div` leaves a remainder that is never negative, so a negative dividend is divided as its opposite. */
const towardsZero = (operator) => (args) =>
  `(let ((a ${args[0]}) (b ${args[1]})) (ite (= b 0) 0 (ite (>= a 0) (${operator} a b) (- (${operator} (- a) b)))))`;
const extreme = (order) => (args) => args.reduce((a, b) => `(let ((a ${a}) (b ${b})) (ite (${order} a b) a b))`);

const INTEGER_OPERATIONS = {
  sum: (args, { coefficients }) =>
    fold(
      "+",
      "0",
      args.map((argument, i) => `(* ${numeral(coefficients[i])} ${argument})`),
    ),
  times: ([a, b]) => `(* ${a} ${b})`,
  abs: ([a]) => `(abs ${a})`,
  min: extreme("<"),
  max: extreme(">"),
  div: towardsZero("div"),
  mod: towardsZero("mod"),
  element: ([index, ...others]) => others.reduceRight((rest, x, i) => `(ite (= ${index} ${i + 1}) ${x} ${rest})`, "0"),
};

const COMPARISONS = {
  eq: ([a, b]) => `(= ${a} ${b})`,
  le: ([a, b]) => `(<= ${a} ${b})`,
  distinct: (args) => (args.length < 2 ? "true" : `(distinct ${args.join(" ")})`),
  within: ([a], { ranges }) => inRanges(a, ranges),
  table: (args, { rows }) => some(rows.map((row) => all(row.map((value, i) => `(= ${args[i]} ${numeral(value)})`)))),
};

const CONNECTIVES = { not: ([a]) => `(not ${a})`, and: all, or: some };

/** Commands that are satisfiable exactly if all the `formulas` can be true within the `domains`. */
export function script(formulas, domains) {
  const commands = [];
  const declared = new Map();

  function declare(unknown) {
    const values = valuesOf(unknown, domains);
    const [[low, high]] = values;
    if (values.length === 1 && low === high) return { integer: numeral(low) };
    const name = `u${declared.size}`;
    if (values.length === 1 && low === 0 && high === 1) {
      commands.push(`(declare-const ${name} Bool)`);
      return { truth: name };
    }
    commands.push(`(declare-const ${name} Int)`, `(assert ${inRanges(name, values)})`);
    return { integer: name };
  }

  /** A term of whichever sort is natural: `{ integer }` or `{ truth }`. */
  function translate(expression) {
    if (typeof expression === "number") return { integer: numeral(expression) };
    const { op, args } = expression;
    if (op === "ite") return { integer: `(ite ${truth(args[0])} ${integer(args[1])} ${integer(args[2])})` };
    if (op in INTEGER_OPERATIONS) return { integer: INTEGER_OPERATIONS[op](args.map(integer), expression) };
    if (op in COMPARISONS) return { truth: COMPARISONS[op](args.map(integer), expression) };
    if (op in CONNECTIVES) return { truth: CONNECTIVES[op](args.map(truth)) };
    if (!declared.has(nameOf(expression))) declared.set(nameOf(expression), declare(expression));
    return declared.get(nameOf(expression));
  }

  function integer(expression) {
    const term = translate(expression);
    return term.integer ?? `(ite ${term.truth} 1 0)`;
  }

  function truth(expression) {
    const term = translate(expression);
    return term.truth ?? `(distinct ${term.integer} 0)`;
  }

  const assertion = `(assert ${all(formulas.map(truth))})`;
  return [...commands, assertion].join("\n");
}
