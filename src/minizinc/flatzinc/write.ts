import { spellFor } from "../../catalogue/index.js";
import { type Domain, isEmpty } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import type { Annotation, Argument, Constraint, Model, Operand, Output } from "../../model/model.js";
import { isArray, isCall, isRef, occurrences, searchVariables } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import type { Item } from "../../model/source.js";
import { quote } from "../text.js";
import { baseType, singleton } from "./assembly.js";
import { decompose } from "./decompose.js";
import { claim } from "./naming.js";

export interface WriteOptions {
  /** Whose names the predicates get. `verbatim` leaves them as they are. */
  readonly dialect: "fzn-gecode" | "embedded" | "verbatim";
  /** If given, each constraint is annotated with the name of its item. */
  readonly items?: readonly Item[];
}

/** FlatZinc can write a set with holes only by listing its members. */
const MOST_MEMBERS = 1_000_000;
/** A domain larger than this has its holes written as constraints. */
const MOST_VALUES = 10_000;

/** What stands for infinity where a solver reads only 32-bit integers. */
const LARGEST_INTEGER: number = 2 ** 31 - 2;

/** The compiler emits these, but the solver of the dialect has no propagator for them. */
const LACKING: Record<WriteOptions["dialect"], readonly string[]> = {
  "fzn-gecode": ["int_pow"],
  embedded: ["int_pow", "int_pow_fixed"],
  verbatim: [],
};

const TYPE_NAMES = { int: "int", bool: "bool", float: "float", set: "set of int" };

export function writeFlatZinc(model: Model, options: WriteOptions): string {
  return new Writer(decompose(model, LACKING[options.dialect]), options).write();
}

class Writer {
  private readonly ids: string[];
  private readonly outputIds: string[];
  /** The scalar outputs that are printed by the declaration of their variable, by variable. */
  private readonly printedInPlace = new Map<number, Output>();
  /** What the domains say that no declaration can. */
  private readonly bounds: Constraint[] = [];

  constructor(
    private readonly model: Model,
    private readonly options: WriteOptions,
  ) {
    const taken = new Set<string>();
    this.outputIds = model.outputs.map(({ name }) => claim(name, taken));
    const own = new Map<number, string>();
    for (const [i, output] of model.outputs.entries()) {
      const [value] = output.values;
      if (output.dimensions.length > 0 || !isRef(value) || own.has(value.v)) continue;
      own.set(value.v, this.outputIds[i]);
      this.printedInPlace.set(value.v, output);
    }
    // A variable or an array that had the name of a search annotation would hide it.
    for (const name of annotationNames(model.goal.search)) taken.add(name);
    for (const { annotation } of model.constraints) if (annotation) taken.add(annotation);
    this.ids = model.variables.map(({ id }, v) => own.get(v) ?? claim(id, taken));
  }

  write(): string {
    const { constraints, outputs, goal } = this.model;
    const { dialect } = this.options;
    const variables = this.variables();
    const spelt = [...this.bounds, ...constraints].map((c) => (dialect === "verbatim" ? c : spellFor(c, dialect)));
    const inPlace = new Set(this.printedInPlace.values());
    const search = goal.search.map((term) => ` :: ${this.term(term)}`).join("");
    const objective = goal.objective === undefined ? "" : ` ${this.term(goal.objective)}`;
    return [
      ...(dialect === "embedded" ? this.predicates(spelt) : []),
      ...variables,
      ...outputs.flatMap((output, i) => (inPlace.has(output) ? [] : [this.output(output, this.outputIds[i])])),
      ...spelt.map((constraint) => this.constraint(constraint)),
      `solve${search} ${goal.kind}${objective};\n`,
    ].join("\n");
  }

  private variables(): string[] {
    const { variables, constraints, outputs, goal } = this.model;
    const defined = new Set(constraints.map(({ defines }) => defines));
    const shown = searchVariables([goal.objective ?? 0, goal.search, outputs.map(({ values }) => values)]);
    const used = new Set([...constraints.flatMap(occurrences), ...shown]);
    return variables.flatMap(({ names, domain }, v) => {
      // A solver would branch on an introduced variable that outlived its constraints.
      if (names.length === 0 && !used.has(v) && !defined.has(v) && !isEmpty(domain)) return [];
      const printed = this.printedInPlace.has(v);
      const marks = printed ? " :: output_var" : names.length === 0 ? " :: var_is_introduced" : "";
      const fixed = domain.type === "bool" && R.size(domain.values) === 1 ? ` = ${R.min(domain.values) === 1}` : "";
      return `var ${this.type(domain, v)}: ${this.ids[v]}${marks}${defined.has(v) ? " :: is_defined_var" : ""}${fixed};`;
    });
  }

  private type(domain: Domain, v: number): string {
    const require = (predicate: string, ...args: Argument[]): void => void this.bounds.push({ predicate, args });
    if (domain.type === "opaque") return domain.text;
    if (domain.type === "set") {
      if (domain.lower.length > 0) require("set_subset", { set: domain.lower }, { v });
      return `set of ${this.set(domain.upper)}`;
    }
    const { values } = domain;
    if (values.length === 0) require("bool_eq", false, true);
    if (domain.type === "bool") return "bool";
    if (values.length === 0) return "0..0";
    if (values.length > 1 && R.size(values) <= MOST_VALUES) return this.set(values);
    for (const hole of R.subtract(R.hull(values), values)) require("set_in_reif", { v }, { set: [hole] }, false);
    const [low, high] = [R.min(values), R.max(values)];
    if (low > -R.UNBOUNDED && high < R.UNBOUNDED) return `${low}..${high}`;
    if (low > -R.UNBOUNDED) require("int_le", low, { v });
    if (high < R.UNBOUNDED) require("int_le", { v }, high);
    return "int";
  }

  private set(ranges: R.Ranges): string {
    if (ranges.length === 0) return "1..0";
    if (ranges.length === 1) {
      const infinity = this.options.dialect === "verbatim" ? "infinity" : LARGEST_INTEGER;
      return ranges[0]
        .map((end) => (Math.abs(end) < R.UNBOUNDED ? end : `${end < 0 ? "-" : ""}${infinity}`))
        .join("..");
    }
    if (R.size(ranges) <= MOST_MEMBERS) return `{${R.toValues(ranges)}}`;
    throw new Unfinished(`FlatZinc cannot hold a set with holes and more than ${MOST_MEMBERS} members`);
  }

  private term(term: Annotation): string {
    if (typeof term !== "object") return `${term}`;
    if (isRef(term)) return this.ids[term.v];
    if (isCall(term)) return term.args.length > 0 ? `${term.name}(${this.terms(term.args)})` : term.name;
    if ("raw" in term) return term.raw;
    return "set" in term ? this.set(term.set) : `[${this.terms(term)}]`;
  }

  private terms(terms: readonly Annotation[]): string {
    return terms.map((term) => this.term(term)).join(",");
  }

  private typeOf(operands: readonly Operand[]): string {
    const types = operands.map((value) =>
      baseType(isRef(value) ? this.model.variables[value.v].domain : singleton(value)),
    );
    return TYPE_NAMES[types.includes("float") ? "float" : (types[0] ?? "int")];
  }

  private output({ dimensions, values }: Output, id: string): string {
    const type = `var ${this.typeOf(values)}: ${id}`;
    if (dimensions.length === 0) return `${type} :: output_var = ${this.term(values[0])};`;
    const ranges = dimensions.map(([low, high]) => `${low}..${high}`);
    return `array [1..${values.length}] of ${type} :: output_array([${ranges}]) = ${this.term(values)};`;
  }

  private constraint({ predicate, args, annotation, defines, item }: Constraint): string {
    const name = item === undefined ? undefined : this.options.items?.[item]?.name;
    const strength = annotation ? ` :: ${annotation}` : "";
    const definition = defines === undefined ? "" : ` :: defines_var(${this.ids[defines]})`;
    const label = name === undefined ? "" : ` :: mzn_constraint_name(${quote(name)})`;
    return `constraint ${predicate}(${this.terms(args)})${strength}${definition}${label};`;
  }

  /** MiniZinc type-checks FlatZinc, so it needs a declaration of every predicate that is not built in. */
  private predicates(constraints: readonly Constraint[]): string[] {
    const declarations = new Set<string>();
    for (const { predicate, args } of constraints) {
      if (/^(int|bool|set|float|array)(_|2)/.test(predicate) && !predicate.endsWith("_imp")) continue;
      const parameters = args.map((arg, i) =>
        isArray(arg) ? `array [int] of var ${this.typeOf(arg)}: a${i}` : `var ${this.typeOf([arg])}: a${i}`,
      );
      declarations.add(`predicate ${predicate}(${parameters.join(", ")});`);
    }
    return [...declarations];
  }
}

function annotationNames(terms: readonly Annotation[]): string[] {
  return terms.flatMap((term) => {
    if (isCall(term)) return [term.name, ...annotationNames(term.args)];
    return Array.isArray(term) ? annotationNames(term) : [];
  });
}
