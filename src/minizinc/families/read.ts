/** Reads a model's source as families of constraints. It looks at no data, and calls no compiler. It is trusted. */
import type { Family, FamilyItem, FamilyModel, Outside, Parameter } from "../../model/families/model.js";
import { hasVariables, type Loop, loop, type Term, variable } from "../../model/families/term.js";
import type { Project } from "../source/project.js";
import type { Expression, Item, SyntaxNode } from "../syntax/tree.js";
import { bare, walk } from "../syntax/walk.js";
import { BUILTINS } from "./builtins.js";
import { MARKS, partsOf } from "./conjuncts.js";
import { declare } from "./declare.js";
import { valueOfNode } from "./expressions.js";
import { ModelIndex } from "./model-index.js";
import { type Part, split } from "./parts.js";
import { Reading, readScalar } from "./reading.js";
import { all, over, withPlainNames } from "./terms.js";
import { attempt, Obstacle, TOP_LEVEL } from "./values.js";

/** Functions whose result depends on what the compiler has found out about a variable so far. */
const REFLECTION: readonly string[] =
  `lb ub lb_array ub_array dom dom_array dom_array_occurring dom_bounds_array dom_size
  has_bounds has_ub_set is_fixed fix is_same has_ann annotate`.split(/\s+/);

export function readFamilies(project: Project): FamilyModel {
  const index = new ModelIndex(project.files.flatMap((file) => file.outline.tree));
  const reading = new Reading(index, { valueOfNode, declare }, sourceText(project));
  const { declarations, facts } = reading;
  const names = distinctNames(project.items.map(({ item }) => item.name));
  const judged = new Map<Item, string>(project.items.map(({ syntax }, k) => [syntax.node, names[k]]));
  const marksOf = (node: SyntaxNode): FamilyItem["marks"] => [
    ...new Set([...MARKS].filter(([name]) => index.reach(node).has(name)).map(([, mark]) => mark)),
  ];
  const obstacle =
    project.libraryPaths.length > 0 ? "a file that replaces one of the library" : wholeModelObstacle(index);

  const found: (Part & { item?: string })[] = [];
  let objective: Term | undefined;
  for (const node of index.items) {
    if (node.kind === "declaration") found.push(...undeclared(reading, node));
    else if (node.kind === "solve") {
      const read = node.objective && readObjective(reading, node.objective);
      if (read instanceof Obstacle) found.push({ kind: "outside", construct: read.construct, sources: [node] });
      else objective = read;
      found.push(...node.annotations.flatMap((annotation) => searchParts(reading, annotation)));
    } else if (node.kind === "constraint") {
      const item = judged.get(node);
      // With no item to carry its mark, a part that a switch can turn off must not pass for one that is always there.
      const stop = obstacle ?? (item === undefined && marksOf(node).length > 0 ? "a marked assertion" : undefined);
      const parts: Part[] = stop
        ? [{ kind: "outside", construct: stop, sources: [node] }]
        : partsOf(reading, node.expression);
      found.push(...parts.map((part) => ({ ...part, item })));
    }
  }
  for (const part of declarations.parts) {
    const conjuncts = split(facts, part.body, part.generators, part.annotation);
    found.push(...conjuncts.map((conjunct) => ({ ...conjunct, requires: part.requires })));
  }

  const plain = (term: Term): Term => withPlainNames(term, (name) => facts.declarations.has(name));
  const plainEntry = ({ indexSets, domain, definition, ...rest }: Parameter): Parameter => ({
    ...rest,
    indexSets: indexSets.map(plain),
    ...(domain !== undefined && { domain: plain(domain) }),
    ...(definition !== undefined && { definition: plain(definition) }),
  });
  const assumptions: Term[] = [];
  const families: Family[] = [];
  const outside: Outside[] = [];
  for (const part of found) {
    const owner = part.item === undefined ? {} : { item: part.item };
    if (part.kind === "outside") {
      const reached = part.sources.map((source) => index.reach(source));
      const mentions = declarations.variables
        .map(({ name }) => name)
        .filter((name) => reached.some((set) => set.has(name)));
      outside.push({ ...owner, construct: part.construct, mentions, ...(part.global && { global: part.global }) });
    } else if (part.item === undefined && !hasVariables(part.body) && !part.requires?.length) {
      assumptions.push(plain(over("forall", part.generators, part.body)));
    } else {
      const { generators, body } = plain(loop("forall", part.generators, part.body)) as Loop;
      const requires = part.requires?.length ? { requires: plain(all(facts.open(part.requires))) } : {};
      families.push({
        ...owner,
        generators,
        body,
        ...requires,
        ...(part.annotation && { annotation: part.annotation }),
      });
    }
  }
  const reflection = reflectionIn(index);
  return {
    parameters: declarations.parameters.map(plainEntry),
    assumptions,
    variables: declarations.variables.map(plainEntry),
    families,
    outside,
    items: project.items.map(({ syntax }, k) => ({ name: names[k], marks: marksOf(syntax.node) })),
    ...(objective !== undefined && { objective: plain(objective) }),
    ...(reflection && { reflection }),
  };
}

/** The text of a node in a top-level declaration. */
function sourceText({ files }: Project): (node: Expression) => string {
  const holds = (item: Item, node: Expression): boolean =>
    item.start <= node.start && node.end <= item.end && [...walk(item)].includes(node);
  return (node) =>
    files.find(({ outline }) => outline.tree.some((item) => holds(item, node)))?.text.slice(node.start, node.end) ?? "";
}

function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const seen = new Set<string>();
  return names.map((name) => {
    if (seen.size < seen.add(name).size) return name;
    let count = 2;
    while (taken.has(`${name} (${count})`)) count++;
    taken.add(`${name} (${count})`);
    return `${name} (${count})`;
  });
}

/** Why no constraint can be read: some text is no item, or the model changes what the library's own names mean. */
function wholeModelObstacle(index: ModelIndex): string | undefined {
  if (index.items.some(({ kind }) => kind === "unreadable")) return "text that is not in the syntax of MiniZinc 2.10";
  const isFundamental = (name: string): boolean =>
    BUILTINS.has(name) ||
    MARKS.has(name) ||
    /^(fzn|gecode|mzn|analyse|array|int|bool|set|lin)_|^\W|^(assert|trace|not|div|mod|xor|in|subset|superset|union|intersect|diff|symdiff)$/.test(
      name,
    );
  for (const name of index.functions.keys()) {
    const base = name.replace(/_(reif|imp)$/, "");
    if (isFundamental(base) && (/^\W/.test(base) || index.isLibraryName(base)))
      return `the model's own definition of \`${name}\``;
  }
  return undefined;
}

/** Reads a declaration that may hold variables. If that fails, its definition and its type are unknown constraints. */
function undeclared(reading: Reading, node: Item & { kind: "declaration" }): Part[] {
  const reached = reading.index.reach(node.type);
  if (!reached.has("var") && !reached.has("any")) return [];
  const value = attempt(() => reading.declarations.valueOf(node.name));
  const definition = reading.index.values.get(node.name);
  if (!(value instanceof Obstacle) || reading.facts.declarations.has(node.name) || !definition) return [];
  return [{ kind: "outside", construct: value.construct, sources: [definition] }];
}

function readObjective(reading: Reading, written: Expression): Term | Obstacle {
  const node = bare(written);
  const value = reading.apart(() =>
    attempt(() => {
      const read = readScalar(reading, node, TOP_LEVEL, "int");
      return reading.met.countingGlobal ? new Obstacle("a count as the objective") : read;
    }),
  );
  if (!(value instanceof Obstacle)) {
    reading.declarations.require(value.needs);
    return value.term;
  }
  const isListed = node.kind === "identifier" && reading.declarations.variables.some(({ name }) => name === node.name);
  return isListed ? variable(node.name) : value;
}

/** A search over expressions makes variables for them, which constraints may share. */
function searchParts(reading: Reading, annotation: Expression): Part[] {
  const { index } = reading;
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

function reflectionIn(index: ModelIndex): string | undefined {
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
