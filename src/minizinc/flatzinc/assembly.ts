import { type Domain, isEmpty, meet } from "../../model/domain.js";
import type { InputError } from "../../model/errors.js";
import type { Annotation, Argument, Constraint, Goal, Operand, Output, Ref } from "../../model/model.js";
import { isArray, isCall, isRef } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { LIMITS } from "../limits.js";
import { type Span, unquote } from "../text.js";

/** A constraint as it stands in the file. `label` is its `mzn_constraint_name`. */
export interface Statement extends Span {
  readonly constraint: { -readonly [K in keyof Constraint]: Constraint[K] };
  readonly label: string | undefined;
}

/** A variable, or an array of variables, that is not marked as introduced or is printed. */
export interface Declaration extends Output {
  readonly printed: boolean;
}

export interface Marks {
  readonly introduced: boolean;
  /** The index ranges to print it with: none for a scalar. */
  readonly output: Output["dimensions"] | undefined;
}

/** The constraint that the compiler emits for a model with no solution. */
export const FALSE: Constraint = { predicate: "bool_eq", args: [false, true] };

/** In the order in which Gecode looks for them, when a constraint has several. */
const STRENGTHS = [
  ...["val", "domain", "bounds", "boundsR", "boundsD", "boundsZ"],
  ...["value_propagation", "domain_propagation", "bounds_propagation"],
];

export function isRaw(term: Argument | Annotation): term is { readonly raw: string } {
  return typeof term === "object" && "raw" in term;
}

/** The domain of a variable that is fixed to a constant. */
export function singleton(value: Exclude<Operand, Ref>): Domain {
  if (typeof value === "number") return { type: "int", values: [[value, value]] };
  if (typeof value === "boolean") return { type: "bool", values: [[Number(value), Number(value)]] };
  if ("set" in value) return { type: "set", lower: value.set, upper: value.set };
  return {
    type: "opaque",
    text: value.raw.includes("..") || value.raw.includes("{") ? "set of int" : `${value.raw}..${value.raw}`,
  };
}

/** Collects what the text and JSON forms of FlatZinc have in common. `fail` makes an error at the current item. */
export class Assembly {
  readonly ids: string[] = [];
  readonly domains: Domain[] = [];
  readonly declarations: Declaration[] = [];
  readonly statements: Statement[] = [];
  /** What the declarations require that no domain can hold. */
  readonly implicit: Constraint[] = [];
  goal: Goal | undefined;
  private readonly symbols = new Map<string, Argument>();

  constructor(private readonly fail: (reason: string) => InputError) {}

  lookup(id: string): Argument | undefined {
    return this.symbols.get(id);
  }

  define(id: string, value: Argument): void {
    const { size } = this.symbols;
    if (this.symbols.set(id, value).size === size) throw this.fail(`'${id}' is declared twice`);
    if (size >= 2 * LIMITS.variables) throw this.tooMany();
  }

  /** With a `value` that is a variable, the two become one. */
  variable(id: string, domain: Domain, value: Operand | undefined, marks: Marks): void {
    const ref = value !== undefined && isRef(value) ? value : this.fresh(id, domain);
    if (value !== undefined) this.equate(ref, domain, value);
    this.define(id, ref);
    this.declare(id, [], [ref], marks);
  }

  /** `values` is the length, if the array makes its own variables as in FlatZinc 1. */
  array(id: string, domain: Domain | undefined, values: readonly Operand[] | number, marks: Marks): void {
    const elements = typeof values === "number" ? this.freshArray(values, domain as Domain) : values;
    if (domain) for (const element of elements) this.restrict(element, domain);
    const count = marks.output?.reduce((product, [low, high]) => product * Math.max(0, high - low + 1), 1);
    if (count !== undefined && count !== elements.length) {
      throw this.fail(`'${id}' has ${elements.length} elements, but output_array gives it ${count}`);
    }
    this.define(id, elements);
    if (marks.output || elements.some(isRef)) this.declare(id, marks.output ?? [[1, elements.length]], elements, marks);
  }

  post(predicate: string, args: readonly Argument[], annotations: readonly Annotation[], { start, end }: Span): void {
    let label: string | undefined;
    let defines: number | undefined;
    let strength = STRENGTHS.length;
    for (const term of annotations) {
      if (!isCall(term)) continue;
      const [first] = term.args;
      if (first === undefined) {
        const rank = STRENGTHS.indexOf(term.name);
        if (rank >= 0) strength = Math.min(strength, rank);
      } else if (term.name === "defines_var" && isRef(first)) defines = first.v;
      else if (term.name === "mzn_constraint_name" && isRaw(first)) label = unquote(first.raw);
    }
    const constraint: Statement["constraint"] = { predicate, args };
    if (strength < STRENGTHS.length) constraint.annotation = STRENGTHS[strength];
    if (defines !== undefined) constraint.defines = defines;
    this.statements.push({ constraint, label, start, end });
  }

  solve(kind: Goal["kind"], objective: Argument | undefined, search: readonly Annotation[]): void {
    if (this.goal) throw this.fail("this is a second solve item");
    if (objective === undefined) this.goal = { kind, search };
    else if (isArray(objective) || !["int", "opaque"].includes(this.domainOf(objective).type)) {
      throw this.fail("the objective must be a number");
    } else this.goal = { kind, objective, search };
  }

  private domainOf(operand: Operand): Domain {
    return isRef(operand) ? this.domains[operand.v] : singleton(operand);
  }

  private declare(name: string, dimensions: Output["dimensions"], values: readonly Operand[], marks: Marks): void {
    const printed = marks.output !== undefined;
    if (printed || !marks.introduced) this.declarations.push({ name, dimensions, values, printed });
  }

  private tooMany(): InputError {
    return this.fail(`the model has more variables than the limit of ${LIMITS.variables}`);
  }

  private freshArray(length: number, domain: Domain): Ref[] {
    if (this.ids.length + length > LIMITS.variables) throw this.tooMany();
    return Array.from({ length }, () => this.fresh("", domain));
  }

  /** No domain is ever empty: the model gets a false constraint instead. */
  private fresh(id: string, domain: Domain): Ref {
    if (this.ids.length >= LIMITS.variables) throw this.tooMany();
    if (isEmpty(domain)) this.contradict();
    this.ids.push(id);
    return { v: this.domains.push(isEmpty(domain) ? singleton(0) : domain) - 1 };
  }

  private contradict(): void {
    if (this.implicit[0] !== FALSE) this.implicit.unshift(FALSE);
  }

  private equate(ref: Ref, domain: Domain, value: Operand): void {
    this.restrict(value, domain);
    if (isRef(value)) return;
    if (domain.type !== "opaque") this.domains[ref.v] = singleton(value);
    else this.implicit.push({ predicate: `${baseType(domain)}_eq`, args: [ref, value] });
  }

  private restrict(operand: Operand, domain: Domain): void {
    const own = this.domainOf(operand);
    if (own === domain) return;
    const [found, wanted] = [baseType(own), baseType(domain)];
    if (found !== wanted && !(found === "int" && wanted === "float" && !isRef(operand))) {
      throw this.fail(`a value of type ${found} stands where the declaration asks for ${wanted}`);
    }
    if (own.type === "opaque" || domain.type === "opaque") this.restrictOpaque(operand, domain);
    else if (domain.type === "int" && R.equal(domain.values, R.ALL)) return;
    else if (isEmpty(meet(own, domain))) this.contradict();
    else if (isRef(operand)) this.domains[operand.v] = meet(own, domain);
  }

  private restrictOpaque(operand: Operand, domain: Domain): void {
    const predicate =
      baseType(domain) === "set" ? "set_subset" : baseType(domain) === "int" ? "set_in" : "float_set_in";
    if (domain.type === "opaque") {
      const bounds = domain.text.replace(/^(set of )?(int$|float$)?/, "");
      const [low, high, ...rest] = bounds.split("..");
      if (predicate === "float_set_in" && high && rest.length === 0) {
        this.implicit.push({ predicate: "float_le", args: [{ raw: low }, operand] });
        this.implicit.push({ predicate: "float_le", args: [operand, { raw: high }] });
      } else if (bounds) this.implicit.push({ predicate, args: [operand, { raw: bounds }] });
    } else {
      const set = domain.type === "set" ? domain.upper : domain.values;
      if (!R.equal(set, R.ALL)) this.implicit.push({ predicate, args: [operand, { set }] });
    }
  }
}

/** What an opaque variable is underneath: a float, an integer with huge bounds, or a set with no finite bound. */
export function baseType(domain: Domain): "int" | "bool" | "set" | "float" {
  if (domain.type !== "opaque") return domain.type;
  if (domain.text.startsWith("set of")) return "set";
  return /float|\d\.\d|\de/i.test(domain.text) ? "float" : "int";
}
