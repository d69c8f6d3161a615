import type { Atom } from "../../model/atom.js";
import { BOOLEAN } from "../../model/domain.js";
import type { Annotation, Argument, Output, Ref, Variable } from "../../model/model.js";
import { renameArgs } from "../../model/model.js";
import type { Finite } from "../domains.js";
import type { Form } from "./form.js";
import { comesFromBoolean, type Instance, type ObjectiveTerm, objectiveOf, type Search } from "./instance.js";

function call(name: string, ...args: Annotation[]): Annotation {
  return { name, args };
}

/** A constraint under test, or one of the few simple FlatZinc builtins that tie a draft together. */
export type DraftConstraint = { readonly args: readonly Argument[]; readonly annotation?: string } & (
  | { readonly form: Form }
  | { readonly builtin: string }
);

/** A model in the making, which can be written as FlatZinc or as MiniZinc. */
export class Draft {
  readonly variables: (Variable & { readonly domain: Finite })[] = [];
  readonly constraints: DraftConstraint[] = [];
  readonly outputs: Output[] = [];
  /** To be maximised. With none, the model is one of satisfaction. */
  readonly objective: ObjectiveTerm[] = [];
  private readonly searches: { readonly type: string; readonly annotation: Annotation }[] = [];

  /** The annotations of the solve item, for the variables of one type or for all. */
  search(onlyType?: Finite["type"]): Annotation[] {
    const searches = this.searches.flatMap(({ type, annotation }) => ((onlyType ?? type) === type ? [annotation] : []));
    return searches.length > 1 ? [call("seq_search", searches)] : searches;
  }

  /** A variable with a name is printed. */
  variable(domain: Finite, name?: string): Ref {
    const v = this.variables.length;
    this.variables.push({ id: name ?? `t${v}`, names: name ? [name] : [], domain });
    if (name) this.outputs.push({ name, dimensions: [], values: [{ v }] });
    return { v };
  }

  post(builtin: string, ...args: Argument[]): void {
    this.constraints.push({ builtin, args });
  }

  /** Posts an instance. Its variables are printed as the prefix and their number from 1, if there is a prefix. */
  add(instance: Instance, prefix?: string): Ref[] {
    const { form, args, domains, annotation } = instance;
    const refs = domains.map((domain, v) => this.variable(domain, prefix && `${prefix}${v + 1}`));
    for (const [v, domain] of domains.entries()) {
      if (comesFromBoolean(instance, domain)) this.post("bool2int", this.variable(BOOLEAN), refs[v]);
    }
    this.constraints.push({ form, args: renameArgs(args, (v) => refs[v].v), annotation });
    this.objective.push(...objectiveOf(instance).map((term) => ({ ...term, v: refs[term.v].v })));
    return refs;
  }

  /** Posts that `other` or the atom holds. The atom is `=`, `in` or `notin`. */
  either(other: Ref, [v, relation, value]: Atom): void {
    const { type } = this.variables[v].domain;
    const truth = type === "bool" ? { v } : this.variable(BOOLEAN);
    if (type === "int") this.post("int_eq_reif", { v }, value, truth);
    if (type === "set") this.post("set_in_reif", value, { v }, truth);
    const negative = relation === "notin" || (type === "bool" && value === 0);
    this.post("bool_clause", negative ? [other] : [other, truth], negative ? [truth] : []);
  }

  /** Appends a search over variables of any types. Booleans and sets have only the plainest choices. */
  branch(refs: readonly Ref[], search: Partial<Search> = {}): void {
    const { order = [...refs.keys()], variable = "input_order", value = "indomain_min" } = search;
    const typeOf = (ref: Ref): string => this.variables[ref.v].domain.type;
    const ordered = order.map((v) => refs[v]);
    for (const type of new Set(ordered.map(typeOf))) {
      const group = ordered.filter((ref) => typeOf(ref) === type);
      const choices =
        type === "int" ? [variable, value] : ["input_order", value === "indomain_min" ? value : "indomain_max"];
      const annotation = call(`${type}_search`, group, ...[...choices, "complete"].map((name) => call(name)));
      this.searches.push({ type, annotation });
    }
  }
}
