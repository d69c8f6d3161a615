import type { Inference } from "../../kernel/families/proof.js";
import { instantiate, namesOf } from "../../kernel/families/schemes.js";
import { not } from "../../model/families/logic.js";
import type { FamilyModel, Outside } from "../../model/families/model.js";
import { termText } from "../../model/families/print.js";
import { bind, freeIndices, substitute } from "../../model/families/substitute.js";
import type { Term } from "../../model/families/term.js";
import type { Draft, Premise } from "./drafts.js";
import { normalKey, unique } from "./literals.js";
import { type Failure, lemmasIn, lemmasUnder, type Solution } from "./search.js";
import { Wording } from "./wording.js";
import type { Question, Workspace } from "./workspace.js";

/** A propagation rule of the item for all its indices, and the constraints that do its work, each with its item. */
export interface RuleScheme {
  readonly rule: string;
  readonly steps: readonly string[];
}

const itemOf = (model: FamilyModel, family: number): string => model.families[family].item ?? "a declaration";

function ruleText({ role }: Draft, wording: Wording): string | undefined {
  if (role.kind !== "rule" || role.excluded === undefined) return undefined;
  const { given, excluded } = role;
  if (typeof excluded !== "number" && excluded.op === "forall") {
    const each = wording.text(excluded.body);
    const over = namesOf(excluded).map((name) => wording.name(name));
    const rest = given.map((formula) => ` /\\ ${wording.text(formula)}`).join("");
    return `${each} for all ${over.join(", ")} but one${rest} ↣ ${wording.text(not(excluded.body))} for that one`;
  }
  const rule = `${given.map((formula) => wording.text(formula)).join(" /\\ ") || "true"} ↣ ${wording.text(not(excluded))}`;
  const where = wording.condition(role.where);
  return where === undefined ? rule : `${rule}, where ${where}`;
}

/** The family as the modeller wrote it, at these indices, or one conjunct of a global. */
function constraintText(model: FamilyModel, premise: Premise, at: readonly Term[], wording: Wording): string {
  const { generators, body } = model.families[premise.family];
  return wording.text(
    premise.part > 0 ? instantiate(premise, at).body : substitute(body, bind(namesOf({ generators }), at)),
  );
}

function stepsOf(workspace: Workspace, inferences: readonly Inference[], wording: Wording): string[] {
  const { model } = workspace.question;
  const steps = inferences.flatMap((step) => {
    const { role, names } = step.rule === "lemma" ? workspace.lemmas[step.lemma] : { role: undefined, names: [] };
    const premise =
      step.rule === "support"
        ? workspace.premises.find(({ family, part }) => family === step.family && part === step.part)
        : role && "premise" in role && role.premise;
    if (step.rule === "pigeonhole") return ["as many different values as the domain has take each of them"];
    if (!premise || (step.rule !== "lemma" && step.rule !== "support")) return [];
    const item = itemOf(model, premise.family);
    if (role?.kind === "chain")
      return [`${item}, by induction along the row: ${wording.text(substitute(role.says, bind(names, step.at)))}`];
    return [`${item}: ${constraintText(model, premise, step.at, wording)}`];
  });
  return [...new Set(steps)];
}

/** The channels from the rule's conditions come first, then the premises, and last the channels to its conclusion. */
function inReadingOrder(workspace: Workspace, { inferences }: Draft): Inference[] {
  const isLink = (step: Inference): boolean =>
    step.rule === "lemma" && workspace.lemmas[step.lemma].role.kind === "link";
  const [first, ...others] = inferences.filter(isLink);
  return [...others, ...inferences.filter((step) => !isLink(step)), ...(first ? [first] : [])];
}

export function ruleSchemes(workspace: Workspace, solutions: readonly Solution[]): RuleScheme[] {
  const { model } = workspace.question;
  const schemes = solutions.flatMap(({ goal, cases, transfer }): RuleScheme[] => {
    const start = (): Wording => {
      const wording = new Wording(model, goal.scheme.body);
      for (const name of namesOf(goal.scheme)) wording.name(name);
      return wording;
    };
    if (transfer) {
      const wording = start();
      const source = model.families[goal.family];
      const links = unique(
        transfer.counterparts.flatMap(({ image }) => image.path),
        ({ link, at }) => `${link.lemma} ${at.map(normalKey)}`,
      );
      const steps = [...links.map(({ link, at }) => ({ premise: link.premise, at })), transfer].map(
        ({ premise, at }) => `${itemOf(model, premise.family)}: ${constraintText(model, premise, at, wording)}`,
      );
      return [{ rule: `every rule of ${termText(source.body, model)}`, steps: [...new Set(steps)] }];
    }
    const drafts = [...new Set(cases.flatMap(({ inferences }) => lemmasIn(inferences)))]
      .sort((a, b) => a - b)
      .map((number) => workspace.lemmas[number]);
    return drafts.flatMap((draft) => {
      const wording = start();
      const rule = ruleText(draft, wording);
      // The rules for the first of two like terms mirror those for the other.
      const isMirror =
        draft.role.kind === "rule" &&
        [...freeIndices(draft.role.excluded ?? 0)].some(
          (name) => /#\d+#0$/.test(name) && draft.names.includes(name.replace(/0$/, "1")),
        );
      return rule === undefined || isMirror
        ? []
        : [{ rule, steps: stepsOf(workspace, inReadingOrder(workspace, draft), wording) }];
    });
  });
  return unique(schemes, ({ rule }) => rule);
}

/** The results of the paper that the proof is a case of. */
export function theoremsOf(workspace: Workspace, solutions: readonly Solution[]): string[] {
  const { variables } = workspace.question.model;
  const names = solutions.flatMap(({ goal, cases, transfer }) => {
    if (!goal.focus) return [];
    if (transfer)
      return transfer.counterparts.some(({ image }) => image.path.length > 0) ? ["Corollary 8"] : ["Theorem 2"];
    const drafts = lemmasUnder(
      workspace,
      cases.flatMap(({ inferences }) => inferences),
    ).map((number) => workspace.lemmas[number]);
    const links = drafts.flatMap(({ role }) => (role.kind === "link" ? [role.premise] : []));
    const isChained = drafts.some(({ role }) => role.kind === "chain");
    const isSupported = drafts.some(
      ({ role, inferences }) =>
        role.kind === "clause" || (role.kind === "rule" && inferences.some(({ rule }) => rule === "support")),
    );
    const isChannel = ({ patterns }: Premise): boolean =>
      patterns.some(({ value, isOrder }) => typeof value === "object" && !isOrder);
    if (isChained || isSupported || links.length === 0 || !links.every(isChannel))
      return [...(isChained ? ["Theorem 4"] : []), links.length > 0 ? "Theorem 9" : "Lemma 1"];
    return links.map(({ patterns }) => {
      if (patterns.some(({ cell }) => variables.some(({ name, type }) => name === cell.name && type === "set")))
        return "Theorem 12";
      return patterns.some(({ value }) => typeof value === "number") ? "Theorem 11" : "Theorem 10";
    });
  });
  return [...new Set(names)];
}

/** The parts of the items that may be used which are outside the fragment. */
function unreadPremises({ model, premises }: Question): Outside[] {
  return model.outside.filter(({ item }) => item !== undefined && premises.includes(item));
}

/** Which step stood in the way, as a sentence. */
export function failureText(workspace: Workspace, failure: Failure): string {
  const { model, profile } = workspace.question;
  if (failure.kind === "exhausted") return "The search for a proof for all data grew too large.";
  if (failure.kind === "requirement") {
    return `What the compiler and the solver make of the model is known only where \`${termText(failure.condition, model, true)}\`.`;
  }
  const body = termText(model.families[failure.goal.family].body, model);
  const rule =
    failure.kind === "rule" ? ruleText(failure.rule, new Wording(model, failure.goal.scheme.body)) : undefined;
  const what =
    rule !== undefined
      ? `No constraint that stays was found to do the work of the rule \`${rule}\` on all data.`
      : failure.kind === "rule" || !failure.goal.focus
        ? `\`${body}\` may be undefined or false on other data.`
        : failure.hasCounterpart
          ? `The constraints on the same variables were not shown to prune all that \`${body}\` does on all data.`
          : `\`${body}\` has no short list of propagation rules, and no single constraint that stays covers its variables.`;
  const weak = [...new Set(workspace.unusable.map((family) => itemOf(model, family)))];
  const unread = unreadPremises(workspace.question).slice(0, 2);
  return [
    what,
    ...(weak.length > 0
      ? [
          `Too little is known under ${profile} of what ${weak.slice(0, 3).join(", ")} ${weak.length > 1 ? "prune" : "prunes"} on all data.`,
        ]
      : []),
    ...unread.map(({ item, construct }) => `${item} could not be used, because of ${construct}.`),
  ].join(" ");
}
