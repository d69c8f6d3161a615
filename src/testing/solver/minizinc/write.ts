import { type Annotation, type Argument, isArray, isRef, type Operand } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import type { Finite } from "../../domains.js";
import type { Draft, DraftConstraint } from "../draft.js";
import type { ObjectiveTerm } from "../instance.js";

type NameOf = (v: number) => string;

/** An argument as MiniZinc text. In a template literal it stands for the whole of itself. */
export class Written {
  /** The text of each cell of an array. */
  readonly cells: readonly string[];

  constructor(
    private readonly argument: Argument,
    private readonly nameOf: NameOf,
  ) {
    this.cells = isArray(argument) ? argument.map((cell) => operandText(cell, nameOf)) : [];
  }

  get length(): number {
    return this.cells.length;
  }

  toString(): string {
    return isArray(this.argument) ? `[${this.cells.join(", ")}]` : operandText(this.argument, this.nameOf);
  }

  /** The array, indexed from a constant. */
  from(first: Written): string {
    return first.argument === 1 ? `${this}` : `array1d(${this.indicesFrom(first)}, ${this})`;
  }

  indicesFrom(first: Written): string {
    return `${first}..${(first.argument as number) + this.length - 1}`;
  }

  /** The array as a matrix with rows of this width. */
  inRows(width: number | Written): string {
    const size = Number(`${width}`);
    const rows = Array.from({ length: this.length / size }, (_, i) => this.cells.slice(i * size, (i + 1) * size));
    return `[| ${rows.map((row) => row.join(", ")).join(" | ")} |]`;
  }
}

/** Gives the text of a constraint from that of its arguments. */
export type Template = (...args: Written[]) => string;

export function fill(template: Template, args: readonly Argument[], nameOf: NameOf): string {
  return template(...args.map((arg) => new Written(arg, nameOf)));
}

/** Always a listing: `..` binds less tightly than some of the operators on sets. */
function setText(ranges: R.Ranges): string {
  return `{${R.toValues(ranges).join(", ")}}`;
}

function operandText(operand: Operand, nameOf: NameOf): string {
  if (isRef(operand)) return nameOf(operand.v);
  return typeof operand === "object" && "set" in operand ? setText(operand.set) : `${operand}`;
}

function declaration(name: string, domain: Finite, annotation: string): string[] {
  const values = domain.type === "set" ? domain.upper : domain.values;
  const range = values.length === 1 ? values[0].join("..") : setText(values);
  if (domain.type === "int") return [`var ${range}: ${name}${annotation};`];
  if (domain.type === "set") {
    const lower = domain.lower.length > 0 ? [`constraint ${setText(domain.lower)} subset ${name};`] : [];
    return [`var set of ${range}: ${name}${annotation};`, ...lower];
  }
  const fixed = R.size(values) === 1 ? [`constraint ${R.min(values) === 1 ? name : `not ${name}`};`] : [];
  return [`var bool: ${name}${annotation};`, ...fixed];
}

const BUILTINS: Readonly<Record<string, Template>> = {
  bool2int: (b, x) => `${x} = bool2int(${b})`,
  bool_clause: (yes, no) => [...yes.cells, ...no.cells.map((b) => `not ${b}`)].join(" \\/ "),
  int_eq_reif: (x, y, b) => `${b} <-> ${x} = ${y}`,
  int_le: (x, y) => `${x} <= ${y}`,
  int_lt: (x, y) => `${x} < ${y}`,
  set_in_reif: (x, set, b) => `${b} <-> ${x} in ${set}`,
};

function constraintText(constraint: DraftConstraint, nameOf: NameOf): string {
  const { args, annotation } = constraint;
  const text =
    "form" in constraint ? constraint.form.write?.(args, nameOf) : fill(BUILTINS[constraint.builtin], args, nameOf);
  return `constraint ${annotation ? `(${text}) :: ${annotation}` : text};`;
}

function annotationText(annotation: Annotation, nameOf: NameOf): string {
  const all = (parts: readonly Annotation[]): string => parts.map((part) => annotationText(part, nameOf)).join(", ");
  if (Array.isArray(annotation)) return `[${all(annotation)}]`;
  if (typeof annotation !== "object" || !("name" in annotation)) return operandText(annotation as Operand, nameOf);
  return annotation.args.length > 0 ? `${annotation.name}(${all(annotation.args)})` : annotation.name;
}

function termText(term: ObjectiveTerm, { variables }: Draft): string {
  const { id, domain } = variables[term.v];
  if ("element" in term) return `${term.weight} * bool2int(${term.element} in ${id})`;
  if (domain.type === "bool") return `${term.weight} * bool2int(${id})`;
  return `${term.weight} * ${term.least === 0 ? id : `(${id} ${term.least > 0 ? "-" : "+"} ${Math.abs(term.least)})`}`;
}

/** Each global is included by itself: `globals.mzn` is slow to read, and some installed libraries cannot include it. */
export function writeMiniZinc(draft: Draft, search: readonly Annotation[]): string {
  const { variables, constraints, objective } = draft;
  const nameOf = (v: number): string => variables[v].id;
  const includes = new Set(constraints.flatMap((each) => ("form" in each && each.form.include) || []));
  const hasHidden = variables.some(({ names }) => names.length === 0);
  const goal =
    objective.length > 0 ? `maximize ${objective.map((term) => termText(term, draft)).join(" + ")}` : "satisfy";
  const lines = [
    ...Array.from(includes, (file) => `include "${file}.mzn";`),
    ...variables.flatMap(({ id, names, domain }) =>
      declaration(id, domain, hasHidden && names.length > 0 ? " :: add_to_output" : ""),
    ),
    ...constraints.map((constraint) => constraintText(constraint, nameOf)),
    `solve ${search.map((annotation) => `:: ${annotationText(annotation, nameOf)} `).join("")}${goal};`,
  ];
  return `${lines.join("\n")}\n`;
}
