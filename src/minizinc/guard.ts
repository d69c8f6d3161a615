import { createHash } from "node:crypto";
import type { Budget } from "../model/budget.js";
import type { Compilation } from "./source/compile.js";
import type { DataType, Inputs } from "./source/inputs.js";
import { identifier, quote } from "./text.js";

/*
 * A guard compares the data with the data that was analysed, value by value. The compiler supplies the values, so it
 * does not matter how a data file spells them, and the comparisons use nothing that MiniZinc 2.6 lacks.
 */

/** An expression over the data that gives a plain value or a list of them, and how it is held against a known one. */
interface Question {
  readonly expression: string;
  readonly condition: (answer: string) => string | undefined;
}

/** Stands for a value that no condition can pin down, such as a set of floats, on which MiniZinc has no working `=`. */
const INCOMPARABLE = "?";
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;
const RANGES = `let { any: ends = set_to_ranges(x) } in if length(ends) = 0 then "{}" else
  join(" union ", [propcert_show(ends[2 * i - 1]) ++ ".." ++ propcert_show(ends[2 * i]) | i in 1..length(ends) div 2]) endif`;

/** How each type is written out. `show` would round a float, and name a member of an enum that other data may lack. */
const WRITERS: Readonly<Record<string, string>> = {
  int: "if x = infinity \\/ x = -infinity then show(x) else show(x + 0) endif",
  bool: "show(x)",
  float: "if abs(x) = infinity then show(x) else show_float(0, 1100, x) endif",
  string: "show(x)",
  "set of int": RANGES,
  "set of bool": "show(x)",
  "set of float": `"${INCOMPARABLE}"`,
};

const HELPERS: string = Object.entries(WRITERS)
  .flatMap(([type, body]) => [
    `function string: propcert_show(${type}: x) = ${body};`,
    `function string: propcert_show(array[int] of ${type}: x) = "[" ++ join(", ", [propcert_show(e) | e in x]) ++ "]";`,
  ])
  .join("\n");

/** The compiler's answer with each float in the fewest digits that tell it from every other. Strings are left alone. */
function shortened(answer: string): string {
  return answer.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\d+\.\d+/g, (text) =>
    text.startsWith('"') ? text : String(Number(text)).replace(/^\d+(?=$|e)/, "$&.0"),
  );
}

/** Lists of different lengths cannot be compared, so earlier conditions must already have fixed the length. */
function equals(expression: string): Question {
  return { expression, condition: (answer) => (answer === "[]" ? undefined : `${expression} = ${answer}`) };
}

/** Data may fix some decision variables. The others are left open, and the constraints may fix them. */
function fixedAlike(list: string): Question {
  const entry = (value: string): string => `if is_fixed(${value}) then show(fix(${value})) else "_" endif`;
  const same = `propcert_given[propcert_i] = "_" \\/ propcert_given[propcert_i] = ${entry(`${list}[propcert_i]`)}`;
  return {
    expression: `[${entry("propcert_e")} | propcert_e in ${list}]`,
    condition: (answer) =>
      answer === "[]"
        ? undefined
        : `(let { array[int] of string: propcert_given = ${answer} } in forall(propcert_i in index_set(propcert_given))(${same}))`,
  };
}

/** The questions that pin down `value`, once for each binding of the generators around it. */
function questionsOn(value: string, type: DataType, generators: readonly string[]): Question[] {
  const listed = (expression: string, around: readonly string[] = generators): string =>
    around.length === 0 ? expression : `[${expression} | ${around.join(", ")}]`;
  switch (type.kind) {
    case "annotation":
      return [];
    case "variable":
      return [fixedAlike(generators.length === 0 ? `[${value}]` : listed(value))];
    case "value":
      return [equals(listed(value))];
    case "optional": {
      const index = `propcert_${generators.length}`;
      const present = [...generators, `${index} in 1..bool2int(occurs(${value}))`];
      return [equals(listed(`occurs(${value})`)), equals(listed(`deopt(${value})`, present))];
    }
    case "fields":
      return type.fields.flatMap(([field, inner]) => questionsOn(`(${value}).${field}`, inner, generators));
    case "array": {
      const { dimensions, element } = type;
      const shape = Array.from({ length: dimensions }, (_, i) =>
        equals(listed(`index_set${dimensions > 1 ? `_${i + 1}of${dimensions}` : ""}(${value})`)),
      );
      if (generators.length === 0 && element.kind === "value") return [...shape, equals(`array1d(${value})`)];
      if (generators.length === 0 && element.kind === "variable") return [...shape, fixedAlike(`array1d(${value})`)];
      const entry = `propcert_${generators.length}`;
      return [...shape, ...questionsOn(entry, element, [...generators, `${entry} in array1d(${value})`])];
    }
  }
}

/** How a count of fixed variables starts. */
const COUNT = "sum([bool2int(is_fixed(";

/** Expressions that add up to the number of fixed variables in `value`. */
function fixedCounts(value: string, type: DataType, generators: readonly string[]): string[] {
  const entry = `propcert_${generators.length}`;
  if (type.kind === "array") return fixedCounts(entry, type.element, [...generators, `${entry} in array1d(${value})`]);
  if (type.kind === "fields")
    return type.fields.flatMap(([field, inner]) => fixedCounts(`(${value}).${field}`, inner, generators));
  const loops = generators.length > 0 ? ` | ${generators.join(", ")}` : "";
  return type.kind === "variable" ? [`${COUNT}${value}))${loops}])`] : [];
}

function questionsOnEnum(name: string): Question[] {
  const members = equals(`[show(propcert_e) | propcert_e in ${name}]`);
  // Members without names are shown differently by each version of MiniZinc, so only the named ones are held in place.
  const condition = (answer: string): string | undefined => {
    if (!answer.includes("to_enum(")) return members.condition(answer);
    const shown = Array.from(answer.matchAll(STRING), ([text]) => text);
    if (shown.some((text) => text.includes("(to_enum("))) return INCOMPARABLE;
    const named = shown.flatMap((text, i) =>
      text.startsWith('"to_enum(') ? [] : [`show(to_enum(${name}, ${i + 1})) = ${text}`],
    );
    return named.join(" /\\ ") || undefined;
  };
  return [equals(`card(${name})`), { ...members, condition }];
}

/**
 * Conditions, to be joined by `/\` in this order, that hold exactly when the data is that of the compilation.
 * Undefined if some of the data cannot be compared.
 */
export async function conditionsOnData(
  inputs: Inputs,
  compilation: Compilation,
  budget: Budget,
): Promise<string[] | undefined> {
  if (!inputs.comparable) return undefined;
  const questions = [
    ...inputs.enums.flatMap((name) => questionsOnEnum(identifier(name))),
    ...inputs.values.flatMap(({ name, type }) => questionsOn(identifier(name), type, [])),
    ...inputs.watched.flatMap(({ name, type }) => fixedCounts(identifier(name), type, []).map(equals)),
  ];
  const shown = questions.map(({ expression }) => `propcert_show(${expression})`);
  const answers = await compilation.evaluate(shown, HELPERS, budget);
  if (answers.some((answer) => answer.replace(/^\[/, "").startsWith(INCOMPARABLE))) return undefined;
  const conditions = questions.flatMap(({ condition }, i) => condition(shortened(answers[i])) ?? []);
  return conditions.includes(INCOMPARABLE) ? undefined : conditions;
}

/** An item that stops the compiler with `message` unless all the conditions of some alternative hold. */
export function guardItem(alternatives: readonly (readonly string[])[], message: string): string {
  const texts = alternatives.map((conditions) => conditions.join(" /\\\n  ") || "true");
  const condition = texts.length === 1 ? texts[0] : texts.map((text) => `(${text})`).join("\n  \\/\n  ");
  const call = `assert(\n  ${condition},\n  ${quote(message)});`;
  if (!alternatives.flat().some((text) => text.startsWith(COUNT))) return `constraint ${call}`;
  // Constraints fix variables too, and a declaration is compiled before them. Its name differs from an earlier guard's.
  return `bool: propcert_guard_${createHash("sha256").update(call).digest("hex").slice(0, 8)} = ${call}`;
}
