import { spell } from "../../catalogue/index.js";
import { writeFlatZinc } from "../../minizinc/flatzinc/write.js";
import type { Atom } from "../../model/atom.js";
import { BOOLEAN } from "../../model/domain.js";
import type { Annotation, Argument, Constraint, Output, Ref, Variable } from "../../model/model.js";
import { renameArgs } from "../../model/model.js";
import type { Finite } from "../domains.js";
import { comesFromBoolean, type Instance, type Search } from "./instance.js";

function call(name: string, ...args: Annotation[]): Annotation {
  return { name, args };
}

/** A FlatZinc file in the making. Beside the instances, it uses only a few of FlatZinc's simplest builtins. */
export class Sheet {
  private readonly variables: Variable[] = [];
  private readonly constraints: Constraint[] = [];
  private readonly outputs: Output[] = [];
  private readonly searches: Annotation[] = [];

  /** A variable with a name is printed. */
  variable(domain: Finite, name?: string): Ref {
    const v = this.variables.length;
    this.variables.push({ id: name ?? `t${v}`, names: name ? [name] : [], domain });
    if (name) this.outputs.push({ name, dimensions: [], values: [{ v }] });
    return { v };
  }

  post(predicate: string, ...args: Argument[]): void {
    this.constraints.push({ predicate, args });
  }

  /** Posts an instance. Its variables are printed as the prefix and their number from 1, if there is a prefix. */
  add(instance: Instance, prefix?: string): Ref[] {
    const { form, args, domains, annotation } = instance;
    const refs = domains.map((domain, v) => this.variable(domain, prefix && `${prefix}${v + 1}`));
    for (const [v, domain] of domains.entries()) {
      if (comesFromBoolean(instance, domain)) this.post("bool2int", this.variable(BOOLEAN), refs[v]);
    }
    const renamed = renameArgs(args, (v) => refs[v].v);
    this.constraints.push({ predicate: form.spelling.name, args: spell(renamed, form.spelling) ?? [], annotation });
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
      this.searches.push(call(`${type}_search`, group, ...[...choices, "complete"].map((name) => call(name))));
    }
  }

  write(): string {
    const { variables, constraints, outputs, searches } = this;
    const search = searches.length > 1 ? [call("seq_search", searches)] : searches;
    return writeFlatZinc(
      { variables, constraints, outputs, goal: { kind: "satisfy", search } },
      { dialect: "verbatim" },
    );
  }
}
