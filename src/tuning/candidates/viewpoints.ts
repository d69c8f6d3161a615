/**
 * A channel that sets every cell of a Boolean or set variable, each exactly once, is unrestrictive (Definition 10):
 * whatever the other viewpoint is, it gives that variable one value. So the variable can go with the channel.
 */
import { BUILTINS } from "../../minizinc/families/builtins.js";
import type { Declaration, Expression, SyntaxNode } from "../../minizinc/syntax/tree.js";
import { bare, walk, words } from "../../minizinc/syntax/walk.js";
import { identifier } from "../../minizinc/text.js";
import type { Change } from "../change.js";
import type { Channel, Side } from "./channels.js";
import type { Drop } from "./parts.js";
import { at, hasComment, type ModelText, textOf } from "./syntax.js";

const MOST_DIMENSIONS = 6;

export interface Viewpoint extends Change {
  readonly variable: string;
  /** The index of its channel. */
  readonly channel: number;
}

function isAskedFor({ annotations }: Declaration): boolean {
  return annotations.map(bare).some((node) => node.kind === "identifier" && /^(add_to_)?output$/.test(node.name));
}

/** With no output item and no variable marked for output, MiniZinc prints them all. So does `outputJSON`. */
function isPrintedUnasked(text: ModelText): boolean {
  const isOutput = ({ node }: ModelText["items"][number]): boolean =>
    (node.kind === "output" && !node.section) || (node.kind === "declaration" && words(node).has("add_to_output"));
  return !text.items.some(isOutput) || text.mentioning("outputJSON").length > 0;
}

/**
 * Whether it may rule out solutions even within `<->`. The constraints of a function that is `:: promise_total` always
 * hold, and some of the library's, such as `global_cardinality_closed`, are not total.
 */
function mayRestrict(text: ModelText, side: Expression): boolean {
  const reached = new Set<SyntaxNode>([side]);
  for (const root of reached) {
    for (const node of walk(root)) {
      if (node.kind === "identifier" && node.name === "promise_total") return true;
      if (node.kind !== "call") continue;
      // MiniZinc calls `p_reif` or `p_imp`, if there is one, in place of a reified `p`.
      if (text.defines(`${node.name}_reif`) || text.defines(`${node.name}_imp`)) return true;
      const own = text.items.filter((item) => item.node.kind === "function" && item.node.name === node.name);
      if (own.length === 0 && !BUILTINS.has(node.name)) return true;
      for (const item of own) reached.add(item.node);
    }
  }
  return false;
}

/** The Boolean array as a function of the other viewpoint, for the rules that are written on it. */
function definition(
  { file, generators, expressions }: Channel,
  { form, names = [] }: Side,
  place: number,
): string | undefined {
  const other = expressions[1 - place];
  const sources = names.map((name) => generators.find((generator) => generator.names.includes(name))?.source ?? other);
  if (
    form === "member" ||
    names.length > MOST_DIMENSIONS ||
    [other, ...sources].some((node) => hasComment(file, node))
  ) {
    return undefined;
  }
  const sets = sources.map((source) => textOf(file, source));
  const cell = form === "zero-one" ? `bool2int(${textOf(file, other)})` : textOf(file, other);
  const loops = names.map((name, i) => `${identifier(name)} in ${sets[i]}`);
  return `array${names.length}d(${sets.join(", ")}, [${cell} | ${loops.join(", ")}])`;
}

function viewpointOf(text: ModelText, channel: Channel, place: number, optional: readonly Drop[]): Viewpoint[] {
  const side = channel.sides[place];
  const declared = side && text.declaration(side.variable);
  if (!side?.isCovered || side.form === "value" || !declared) return [];
  const { variable } = side;
  const { file, node } = declared;
  const { item, syntax } = text.project.items[channel.item];
  const other = words(channel.expressions[1 - place]);
  const isGivenAValue =
    node.value || text.items.some((it) => it.node.kind === "assignment" && it.node.name === variable);
  if (isGivenAValue || other.has(variable) || isAskedFor(node) || isPrintedUnasked(text)) return [];
  if (mayRestrict(text, channel.expressions[1 - place])) return [];

  const users = text.mentioning(variable).filter((user) => user.node !== syntax.node);
  const needs = optional.filter(({ part }) =>
    users.some((user) => user.node === text.project.items[part.item ?? -1]?.syntax.node),
  );
  const staying = users.filter(
    (user) => !needs.some(({ part }) => text.project.items[part.item ?? -1].syntax.node === user.node),
  );
  // Through a definition or a predicate, the other side could depend on the variable itself.
  const isIndirect = staying.some((user) => user.node.kind === "declaration" || user.node.kind === "function");
  const value = staying.length > 0 ? definition(channel, side, place) : undefined;
  if (isIndirect || (staying.length > 0 && value === undefined)) return [];

  const end = file.text[node.end - 1] === ";" ? node.end - 1 : node.end;
  // MiniZinc passes over a key of JSON that names nothing. While the name is taken, data that fixes the variable stops it.
  const placeholder = `string: ${identifier(variable)} = "dropped";`;
  const edits = [
    at(channel.file, syntax),
    value === undefined ? { ...at(file, node), text: placeholder } : { file, start: end, end, text: ` = ${value}` },
  ];
  const description =
    value === undefined
      ? `drop the viewpoint ${variable} and its channel ${item.name}`
      : `drop the viewpoint ${variable}: define it where it is still used, in place of its channel ${item.name}`;
  const claims = [at(channel.file, syntax), at(file, node)];
  return [{ kind: "viewpoint", description, edits, claims, needs, variable, channel: channel.item }];
}

/** A change for each viewpoint that can go. It needs those of the `optional` items that are written on it dropped. */
export function viewpointsOf(text: ModelText, channels: readonly Channel[], optional: readonly Drop[]): Viewpoint[] {
  if (text.readsDomains("constraint", "solve")) return [];
  const items = optional.filter(({ part }) => part.extent === "item");
  return channels.flatMap((channel) => [0, 1].flatMap((place) => viewpointOf(text, channel, place, items)));
}
