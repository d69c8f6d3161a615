/** Reads the declaration of a parameter or of a variable at the top level. */
import type { Parameter } from "../../model/families/model.js";
import { apply, data, hasVariables, type Term } from "../../model/families/term.js";
import type { Declaration, Expression } from "../syntax/tree.js";
import { walk } from "../syntax/walk.js";
import { isPlainValue, tabulated, termsOf } from "./arrays.js";
import { declareEnum, declareMember } from "./enums.js";
import { type Reading, read, requirementsOf } from "./reading.js";
import { declaredSet, openIndexSet } from "./sets.js";
import { argumentsOf } from "./terms.js";
import { conformed, type Shape, shapeOf } from "./types.js";
import { type ArrayValue, attempt, Obstacle, refuse, TOP_LEVEL, type Value } from "./values.js";

export function declare(reading: Reading, name: string): Value {
  if (reading.index.enums.has(name)) return declareEnum(reading, name);
  const item = reading.index.declarations.get(name);
  if (!item) return declareMember(reading, name);
  const written = reading.index.values.get(name);
  const shape = shapeOf(reading, item.type, TOP_LEVEL);
  const value =
    written && attempt(() => conformed(reading, { ...shape, domain: undefined }, read(reading, written, TOP_LEVEL)));
  if (shape.type === undefined && (!value || value instanceof Obstacle)) throw value ?? new Obstacle("the type `any`");
  const known = value instanceof Obstacle ? undefined : value;
  const isVariable = shape.isVariable || (known !== undefined && termsOf(known).some(hasVariables));
  if (!isVariable) return declareParameter(reading, item, shape, known);
  if (known) return declareDefinedVariable(reading, item, shape, known);
  // Numbers and `_` only fix some of the cells. Any other definition may make two cells one variable.
  if (written && !onlyFixes(written)) throw value;
  return declareVariable(reading, shape, headOf(reading, item, shape, undefined));
}

function headOf(reading: Reading, { name }: Declaration, shape: Shape, value: Value | undefined): Parameter {
  const indexSets =
    value?.kind === "array"
      ? value.indexSets
      : (shape.indices ?? []).map((placed, k, { length }) => {
          const set = placed ? declaredSet(reading, placed.expression) : openIndexSet(reading, name, k, length);
          reading.declarations.require(set?.needs ?? []);
          return set?.term ?? refuse("`infinity`");
        });
  const domain = shape.domain && declaredSet(reading, shape.domain.expression);
  // The compiler does not evaluate the domain of an empty array of data.
  if (domain && (shape.isVariable || !shape.indices)) reading.declarations.require(domain.needs);
  const type = shape.type ?? (value as Value).type;
  const enumName = shape.domain ? domain?.enumName : value?.enumName;
  return { name, type, indexSets, ...(domain && { domain: domain.term }), ...(enumName && { enumName }) };
}

function declareParameter(reading: Reading, item: Declaration, shape: Shape, value: Value | undefined): Value {
  const { facts, declarations, index } = reading;
  const head = headOf(reading, item, shape, value);
  if (value?.kind === "scalar") {
    declarations.require(value.needs);
    return declarations.add("data", { ...head, definition: value.term }, head.enumName);
  }
  const list = (): Value =>
    declarations.add("data", { ...head, ...(index.values.has(item.name) && { computed: true }) }, head.enumName);
  // An array that a comprehension defines stands for that. Any other counts as data, whatever it holds.
  if (value?.at && value.runs.length === 1 && value.runs[0].generators.length > 0) {
    declarations.require(facts.definedness(value));
    const atVariables = (indices: readonly Term[]): Term => {
      if (!facts.declarations.has(item.name)) list();
      return data(item.name, ...indices);
    };
    return { ...value, needs: [], partialGenerator: false, atVariables };
  }
  const listed = list();
  const low = shape.domain && head.domain === undefined ? lowerEnd(reading, shape.domain.expression) : undefined;
  if (low !== undefined && head.type === "int") {
    for (const { generators, term } of cellsOf(listed)) {
      declarations.parts.push({ kind: "family", generators, body: apply("le", low, term) });
    }
  }
  return listed;
}

function declareVariable(reading: Reading, shape: Shape, { enumName, ...head }: Parameter): Value {
  if (head.type === "set" && head.domain === undefined)
    refuse(`the set variable \`${head.name}\`, which has no domain`);
  const size = shape.cardinality && read(reading, shape.cardinality.expression, TOP_LEVEL);
  if (size && (size.kind !== "scalar" || size.type !== "int")) refuse("an operation on values of these types");
  const listed = reading.declarations.add("variable", head, enumName);
  if (size) {
    const [{ generators, term }] = cellsOf(listed);
    reading.declarations.parts.push({ kind: "family", generators, body: apply("eq", apply("card", term), size.term) });
  }
  return listed;
}

function declareDefinedVariable(reading: Reading, item: Declaration, shape: Shape, value: Value): Value {
  const { facts, declarations } = reading;
  if (reading.met.countingGlobal) refuse("a count in the definition of a variable");
  const requires = requirementsOf(reading.met);
  const isCoerced = (term: Term): boolean => value.type === "int" && facts.isTruthValue(term);
  if (isPlainValue(value) && !cellsOf(value).some(({ term }) => isCoerced(term))) {
    // It only gives other names to variables, so it is replaced by them.
    if (value.type === "bool" && requires.length > 0) refuse(`the definition of \`${item.name}\``);
    const bounded = conformed(reading, shape, value);
    declarations.require(facts.definedness(bounded));
    return { ...bounded, needs: [] };
  }
  const at =
    value.kind === "scalar" ? (): Term => value.term : (value.at ?? refuse(`the definition of \`${item.name}\``));
  // A lookup that is refused must be so before the variable is listed.
  if (value.kind === "array") tabulated(facts, value, value.indexSets, at);
  const listed = declareVariable(reading, shape, headOf(reading, item, shape, value));
  const [{ generators, term }] = cellsOf(listed);
  const definition = at(argumentsOf(term, "variable") ?? []);
  const body = apply(value.type === "bool" ? "iff" : value.type === "set" ? "sameSet" : "eq", term, definition);
  const isAnnotated = reading.strengthOf(item.annotations, TOP_LEVEL) || reading.met.innerAnnotation;
  declarations.require(value.needs);
  declarations.parts.push({ kind: "family", generators, body, requires, ...(isAnnotated && { annotation: "other" }) });
  // The compiler writes a linear definition out in some uses of the variable and not in others.
  const isLinear = typeof definition !== "number" && LINEAR.includes(definition.op) && !facts.isTruthValue(definition);
  return isLinear ? refuse(`the variable \`${item.name}\`, which is defined by a sum`) : listed;
}

const LINEAR: readonly string[] = ["add", "subtract", "negate", "times", "sum", "ite"];

const cellsOf = (value: Value): ArrayValue["runs"] =>
  value.kind === "array" ? value.runs : [{ generators: [], term: value.term }];

/** Whether a value that is given to a variable holds nothing but numbers, truth values and `_`. */
function onlyFixes(value: Expression): boolean {
  for (const node of walk(value)) {
    if (node.kind === "identifier") return false;
    if (node.kind === "comprehension" || node.kind === "let" || node.kind === "access") return false;
    if (node.kind === "call" && !/^array\dd$/.test(node.name)) return false;
  }
  return true;
}

/** The `low` of `low..infinity` or of `low..`. */
function lowerEnd(reading: Reading, domain: Expression): Term | undefined {
  if (domain.kind !== "range" || !domain.low || !domain.operator.startsWith("..")) return undefined;
  const { low } = domain;
  const value = attempt(() => read(reading, low, TOP_LEVEL));
  return value instanceof Obstacle || value.kind !== "scalar" || value.type !== "int" ? undefined : value.term;
}
