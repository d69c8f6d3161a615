import { allPredicates, checkArguments, meaning, type Predicate, spell, type Traits } from "../../catalogue/index.js";
import { type ArgumentSampler, sampleArguments } from "../../catalogue/samples/index.js";
import { InputError } from "../../model/errors.js";
import { evaluator } from "../../model/evaluate.js";
import { conjuncts, leaves } from "../../model/expr.js";
import type { Argument } from "../../model/model.js";
import type { Finite, Value } from "../domains.js";

/** One conjunct of a constraint's meaning. It can be tested as soon as its variables have values. */
export interface Conjunct {
  readonly variables: readonly number[];
  holds(values: readonly Value[]): boolean;
}

/** One way to put a predicate to a solver: under one of its FlatZinc names, or as a MiniZinc expression. */
export interface Form {
  /** What reports call it. */
  readonly name: string;
  /** What `--predicate` may call it. */
  readonly names: readonly string[];
  /** The same for all forms of one predicate, and for those alone. */
  readonly predicate: { readonly name: string };
  /** The predicate itself or, for a reified one, the condition that it reifies. */
  readonly condition: { readonly name: string; readonly traits: Traits };
  readonly isReified: boolean;
  sample(sampler: ArgumentSampler): Argument[];
  /** Undefined if the arguments are invalid, have no agreed meaning, or cannot be written in this form. */
  meaning(args: readonly Argument[], domains: readonly Finite[]): Conjunct[] | undefined;
  /** The arguments in the order in which the solver takes them, if that is another. */
  readonly reorder?: (args: readonly Argument[]) => readonly Argument[] | undefined;
  /** For a MiniZinc form: the library file that it needs, and its text, given a way to write each variable. */
  readonly include?: string;
  readonly write?: (args: readonly Argument[], nameOf: (v: number) => string) => string;
}

/** A predicate of the catalogue under the catalogue's own name. */
export function catalogueForm(predicate: Predicate): Form {
  const { name, traits, spellings } = predicate;
  return {
    name,
    names: spellings.map((spelling) => spelling.name),
    predicate,
    condition: traits.reified ?? { name, traits },
    isReified: traits.reified !== undefined,
    sample: (sampler) => sampleArguments(predicate, sampler),
    meaning(args, domains) {
      const call = { predicate: name, args };
      const domainOf = (v: number): Finite => domains[v];
      const relation = checkArguments(call, domainOf) ? undefined : meaning(call, domainOf);
      if (relation === undefined) return undefined;
      return conjuncts(relation).map((part) => {
        const evaluate = evaluator(part);
        return { variables: leaves(part).map(({ v }) => v), holds: (values) => evaluate(values) !== 0 };
      });
    },
  };
}

/** Every predicate of the catalogue under each of its FlatZinc names. */
export function flatZincForms(): Form[] {
  return allPredicates().flatMap((predicate) => {
    const form = catalogueForm(predicate);
    return predicate.spellings.map(
      (spelling): Form => ({
        ...form,
        name: spelling.name,
        meaning: (args, domains) => spell(args, spelling) && form.meaning(args, domains),
        reorder: (args) => spell(args, spelling),
      }),
    );
  });
}

/** The forms that go by any of the names, or all if none is given. */
export function selectForms(forms: readonly Form[], names: readonly string[] | undefined): readonly Form[] {
  if (!names) return forms;
  for (const name of names) {
    if (forms.some((form) => form.names.includes(name))) continue;
    const known = new Set(forms.filter((form) => !form.isReified).map((form) => form.predicate.name));
    const near = [...known].filter((other) => other.includes(name)).slice(0, 8);
    const hint = near.length > 0 ? `; there are ${near.join(", ")}` : "";
    throw new InputError(`test-solver has no predicate ${name}${hint}`);
  }
  return forms.filter((form) => names.some((name) => form.names.includes(name)));
}
