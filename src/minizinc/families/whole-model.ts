/** What bears on every constraint of a model, whichever item it stands in. */
import type { Expression, SyntaxNode } from "../syntax/tree.js";
import { walk } from "../syntax/walk.js";
import { BUILTINS } from "./builtins.js";
import { MARKS } from "./conjuncts.js";
import type { ModelIndex } from "./model-index.js";
import type { Part } from "./parts.js";

/** Functions whose result depends on what the compiler has found out about a variable so far. */
const REFLECTION: readonly string[] =
  `lb ub lb_array ub_array dom dom_array dom_array_occurring dom_bounds_array dom_size
  has_bounds has_ub_set is_fixed fix is_same has_ann annotate`.split(/\s+/);

/** The names that the library's own decompositions are written with, besides the builtins that are read. */
const OPERATOR = /^\W|^(not|div|mod|xor|in|subset|superset|union|intersect|diff|symdiff)$/;
const INTERNAL = /^(fzn|gecode|mzn|analyse|array|int|bool|set|lin)_|^(assert|trace)$/;

/** Why no constraint can be read: some text is no item, or the model changes what the library's own names mean. */
export function wholeModelObstacle(index: ModelIndex): string | undefined {
  if (index.items.some(({ kind }) => kind === "unreadable")) return "text that is not in the syntax of MiniZinc 2.10";
  for (const { name, parameters } of [...index.functions.values()].flat()) {
    const base = name.replace(/_(reif|imp)$/, "");
    const counts = parameters
      .map((_, k) => k + +(base === name))
      .filter((_, k) => parameters[k + 1]?.value || k === parameters.length - 1);
    const isFundamental = BUILTINS.has(base) || MARKS.has(base) || INTERNAL.test(base);
    if (OPERATOR.test(base) || (isFundamental && counts.some((count) => index.libraryTakes(base, count)))) {
      return `the model's own definition of \`${name}\``;
    }
  }
  return undefined;
}

/** A search over expressions makes variables for them, which constraints may share. */
export function searchParts(index: ModelIndex, annotation: Expression): Part[] {
  const isLookup = (node: SyntaxNode): boolean => node.kind === "call" && /^(index_set|length)/.test(node.name);
  const varies = (root: SyntaxNode): boolean =>
    [...walk(root, (node) => !isLookup(node))].some(
      (node) => node.kind === "identifier" && ["var", "any"].some((word) => index.reach(node).has(word)),
    );
  const computes = (node: SyntaxNode): boolean => {
    if (node.kind === "access") return node.indices.some(varies);
    if (node.kind === "if") return node.branches.some(({ condition }) => varies(condition));
    if (node.kind === "call" && index.functions.has(node.name)) return index.reach(node).has("var");
    if (node.kind === "call")
      return /^(abs|sum|count|min|max|card|bool2int|forall|exists)$/.test(node.name) && varies(node);
    if (node.kind === "identifier") return index.values.has(node.name) && index.reach(node).has("ann") && varies(node);
    return (
      (node.kind === "unary" || node.kind === "let" || (node.kind === "binary" && node.operator !== "++")) &&
      varies(node)
    );
  };
  const sources = [...walk(annotation, (node) => !computes(node))].filter(computes);
  return sources.length > 0 ? [{ kind: "outside", construct: "an expression in the search annotation", sources }] : [];
}

export function reflectionIn(index: ModelIndex): string | undefined {
  const forOutput = (annotation: Expression): boolean => index.reach(annotation).has("output_only");
  for (const item of index.items) {
    const isCompiled =
      item.kind === "constraint" ||
      item.kind === "solve" ||
      item.kind === "assignment" ||
      item.kind === "enum" ||
      (item.kind === "declaration" && !item.annotations.some(forOutput));
    if (!isCompiled) continue;
    const functions = new Set<SyntaxNode>([item]);
    for (const root of functions) {
      for (const node of walk(root)) {
        if (node.kind !== "call") continue;
        if (REFLECTION.includes(node.name)) return `${node.name}(…)`;
        for (const callee of index.functions.get(node.name) ?? []) functions.add(callee);
      }
    }
  }
  return undefined;
}
