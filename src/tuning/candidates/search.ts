/** A complete search finds the same solutions whatever it branches on, so these changes need no proof. */
import { ModelIndex } from "../../minizinc/families/model-index.js";
import { searchParts } from "../../minizinc/families/whole-model.js";
import type { Expression, ExpressionOf, Item } from "../../minizinc/syntax/tree.js";
import { bare, walk, words } from "../../minizinc/syntax/walk.js";
import { identifier } from "../../minizinc/text.js";
import type { Change } from "../change.js";
import type { Channel } from "./channels.js";
import { at, hasComment, type Located, type ModelText, textOf } from "./syntax.js";

const CHANNEL_GLOBALS: readonly string[] = ["inverse", "int_set_channel", "link_set_to_booleans"];
const SEARCHES: readonly string[] = ["int_search", "bool_search", "set_search"];
/** Calls that only pick and arrange variables. */
const ARRANGING = /^(array\dd|reverse|row|col|length|index_set(_\dof\d)?)$/;

type Pair = readonly [string, string];
type Call = ExpressionOf<"call">;

/** The pairs of variables that a channel ties together. */
function pairsIn(text: ModelText, channels: readonly Channel[]): Pair[] {
  const reified = channels.flatMap(({ sides: [a, b] }): Pair[] => (a && b ? [[a.variable, b.variable]] : []));
  const calls = text.project.items.flatMap(({ syntax }) => [...walk(syntax.node.expression)]);
  const global = calls.flatMap((node): Pair[] => {
    const [a, b] = node.kind === "call" && CHANNEL_GLOBALS.includes(node.name) ? node.args.map(bare) : [];
    return a?.kind === "identifier" && b?.kind === "identifier" ? [[a.name, b.name]] : [];
  });
  const pairs = [...reified, ...global].filter(([a, b]) => a !== b && text.cellType(a) && text.cellType(b));
  return [...new Map(pairs.map((pair) => [pair.toSorted().join(" "), pair])).values()];
}

function searchFor(text: ModelText, name: string): string {
  const type = text.cellType(name);
  if (type?.kind === "setType") return "set_search";
  return type?.kind === "basicType" && type.name === "bool" ? "bool_search" : "int_search";
}

function listOf(text: ModelText, name: string): string {
  const dimensions = text.indexTypes(name).length;
  return dimensions === 1
    ? identifier(name)
    : dimensions === 0
      ? `[${identifier(name)}]`
      : `array1d(${identifier(name)})`;
}

/** The annotations to try in place of one that searches on the pair, with what each searches on. */
function alternatives(text: ModelText, pair: Pair, current: Located<Call> | undefined): [string, string][] {
  const isZeroOne = (name: string): boolean => text.typeKey(name, text.cellType(name)) === "0..1";
  const isPermutation = pair.every((name) => searchFor(text, name) === "int_search" && !isZeroOne(name));
  const [, ...given] = current?.node.args ?? [];
  const keepsChoices = current?.node.name === "int_search" && isPermutation && !hasComment(current.file, current.node);
  const [choice, value] = keepsChoices ? given.map((arg) => textOf(current.file, arg)) : ["first_fail", "indomain_min"];
  const alone = pair.map((name): [string, string] => {
    const search = searchFor(text, name);
    const isFlags = search === "bool_search" || isZeroOne(name);
    const how = isFlags
      ? "input_order, indomain_max"
      : search === "set_search"
        ? "input_order, indomain_min"
        : `${choice}, ${value}`;
    return [name, `${search}(${listOf(text, name)}, ${how})`];
  });
  if (!isPermutation) return alone;
  // In a fixed order the second viewpoint would never be reached.
  const together = `int_search(${pair.map((name) => listOf(text, name)).join(" ++ ")}, ${choice === "input_order" ? "first_fail" : choice}, ${value})`;
  return [[`both ${pair[0]} and ${pair[1]}`, together], ...alone];
}

/** Whether it computes on variables. Where `x[y[i] + 1]` is undefined there is no solution, so it is a constraint too. */
function computes(text: ModelText, variables: Expression): boolean {
  const index = new ModelIndex(text.items.map(({ node }) => node));
  const hasOtherCall = [...walk(variables)].some((node) => node.kind === "call" && !ARRANGING.test(node.name));
  return hasOtherCall || searchParts(index, variables).length > 0;
}

function changesFor(text: ModelText, { file, node }: Located<Item & { kind: "solve" }>, pair: Pair): Change[] {
  const change = (on: string, edit: Change["edits"][number]): Change => ({
    kind: "search",
    description: `search on ${on}`,
    edits: [edit],
    claims: [edit.end > edit.start ? edit : at(file, node)],
  });
  if (node.annotations.length === 0) {
    const start = node.start + "solve".length;
    return alternatives(text, pair, undefined).map(([on, search]) =>
      change(on, { file, start, end: start, text: ` :: ${search}` }),
    );
  }
  const call = node.annotations
    .flatMap((annotation) => [...walk(annotation)])
    .find(
      (inner): inner is Call =>
        inner.kind === "call" &&
        SEARCHES.includes(inner.name) &&
        inner.args.length >= 3 &&
        pair.some((name) => words(inner.args[0]).has(name)),
    );
  if (!call) return [];
  const variables = bare(call.args[0]);
  const others = [...words(variables)].filter((name) => !pair.includes(name) && text.cellType(name));
  const mustStay = others.length > 0 || computes(text, variables);
  if (mustStay && hasComment(file, call)) return [];
  return alternatives(text, pair, { file, node: call })
    .filter(([on]) => variables.kind !== "identifier" || on !== variables.name)
    .map(([on, search]) => {
      const written = mustStay ? `seq_search([${search}, ${textOf(file, call)}])` : search;
      return change(on, { ...at(file, call), text: written });
    });
}

/** Changes that search on the other viewpoint of a channel, or on both. */
export function searchesOf(text: ModelText, channels: readonly Channel[]): Change[] {
  const solve = text.items.find((item): item is Located<Item & { kind: "solve" }> => item.node.kind === "solve");
  return solve ? pairsIn(text, channels).flatMap((pair) => changesFor(text, solve, pair)) : [];
}
