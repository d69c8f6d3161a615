/** The conjuncts of a constraint item: the conditions in it that can each be replaced by `true`. */
import type { Expression } from "../syntax/tree.js";
import { conjunctsOf as operandsOf } from "../syntax/walk.js";
import { CLAIMS } from "./outline.js";
import type { Project, ProjectItem } from "./project.js";

export interface Conjunct {
  /** It is as large as it can be: in `a /\ forall(i in S)(b)` the second is the whole `forall`. */
  readonly node: Expression;
  /** The item's expression with this conjunct and what encloses it, and none of the others. */
  readonly alone: Expression;
  /** It stands in `redundant_constraint` or `implied_constraint`, or is a call of one. */
  readonly marked: boolean;
}

const WRAPPERS: readonly string[] = [...CLAIMS, "symmetry_breaking_constraint"];
/** What is nested more deeply than this is one conjunct. */
const DEEPEST = 50;

/** An expression that holds just if all of `parts` do. `around` puts something else in the place of the parts. */
interface Enclosure {
  readonly parts: readonly Expression[];
  readonly around: (part: Expression) => Expression;
}

function enclosureOf(node: Expression, defined: ReadonlySet<string>): Enclosure | undefined {
  if (node.kind === "binary" && node.operator === "/\\" && !defined.has(node.operator)) {
    return { parts: operandsOf(node), around: (part) => part };
  }
  if (node.kind === "parenthesised" || node.kind === "annotated") {
    return { parts: [node.inner], around: (inner) => ({ ...node, inner }) };
  }
  if (node.kind === "let") return { parts: [node.body], around: (body) => ({ ...node, body }) };
  if (node.kind !== "call" || node.args.length !== 1 || node.labels || defined.has(node.name)) return undefined;
  const [argument] = node.args;
  if (WRAPPERS.includes(node.name)) return { parts: [argument], around: (part) => ({ ...node, args: [part] }) };
  if (node.name !== "forall") return undefined;
  if (argument.kind === "comprehension" && argument.collection === "array") {
    return { parts: [argument.body], around: (body) => ({ ...node, args: [{ ...argument, body }] }) };
  }
  const isList = argument.kind === "array" && argument.indices.length === 0 && argument.elements.length > 0;
  return isList ? { parts: argument.elements, around: (part) => part } : undefined;
}

function split(node: Expression, defined: ReadonlySet<string>, depth: number): Conjunct[] {
  const enclosure = depth < DEEPEST ? enclosureOf(node, defined) : undefined;
  if (!enclosure) return [{ node, alone: node, marked: false }];
  const within = enclosure.parts.flatMap((part) => split(part, defined, depth + 1));
  const isMark = node.kind === "call" && CLAIMS.includes(node.name);
  if (within.length === 1) return [{ node, alone: node, marked: isMark || within[0].marked }];
  return within.map((conjunct) => ({
    node: conjunct.node,
    alone: enclosure.around(conjunct.alone),
    marked: isMark || conjunct.marked,
  }));
}

/**
 * The conjuncts of each item, in source order, through `/\`, `forall`, the body of a `let`, annotations and the
 * wrappers for redundant and symmetry-breaking constraints. An item that is no conjunction has one, which is all of it.
 */
export function conjunctsOfItems({ files, items }: Project): Conjunct[][] {
  const defined = new Set(files.flatMap(({ outline }) => outline.definitions.map(({ name }) => name)));
  return items.map(({ syntax }: ProjectItem) => split(syntax.node.expression, defined, 0));
}
