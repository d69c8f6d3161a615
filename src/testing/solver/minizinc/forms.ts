import { allPredicates, type Predicate } from "../../../catalogue/index.js";
import { isArray } from "../../../model/model.js";
import { catalogueForm, type Form } from "../form.js";
import { CHUFFED_GLOBALS, OTHER_GLOBALS } from "./globals.js";
import { GRAPH_GLOBALS } from "./graphs.js";
import { wordingOf } from "./templates.js";
import { fill, Written } from "./write.js";

function miniZincForm(predicate: Predicate): Form[] {
  const form = catalogueForm(predicate);
  const mode = predicate.traits.reified?.mode;
  const wording = wordingOf(form.condition.name);
  if (!wording || (mode && wording.rootOnly)) return [];
  const name = wording.name === undefined ? form.name : mode ? `${wording.name}_${mode}` : wording.name;
  const write: Form["write"] = (args, nameOf) => {
    if (!mode) return fill(wording.write, args, nameOf);
    const flag = new Written(args[args.length - 1], nameOf);
    return `${flag} ${mode === "reif" ? "<->" : "->"} (${fill(wording.write, args.slice(0, -1), nameOf)})`;
  };
  return [
    {
      ...form,
      name,
      names: [name, ...form.names, ...(wording.include && !mode ? [wording.include] : [])],
      predicate: { name },
      include: wording.include,
      write,
      meaning(args, domains) {
        // MiniZinc cannot tell the type of an empty array.
        const isRefused = args.some((arg) => isArray(arg) && !arg.length) || wording.accepts?.(args, domains) === false;
        return isRefused ? undefined : form.meaning(args, domains);
      },
    },
  ];
}

/** What can be put to a solver through MiniZinc: the globals first, then the operators, then the reified forms. */
export function miniZincForms(isChuffed: boolean): Form[] {
  const all = [...allPredicates().flatMap(miniZincForm), ...OTHER_GLOBALS, ...GRAPH_GLOBALS];
  if (isChuffed) all.push(...CHUFFED_GLOBALS);
  const rank = (form: Form): number => (form.isReified ? 2 : form.include ? 0 : 1);
  // FlatZinc has one name for `xor` and its reified form.
  return all
    .sort((a, b) => rank(a) - rank(b))
    .filter((form, i) => all.findIndex(({ name }) => name === form.name) === i);
}
