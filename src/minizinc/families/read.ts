/** Reads a model's source as families of constraints. It looks at no data, and calls no compiler. It is trusted. */
import type { Family, FamilyItem, FamilyModel, Outside, Parameter } from "../../model/families/model.js";
import { hasVariables, type Loop, loop, type Term, variable } from "../../model/families/term.js";
import { itemsWithoutData } from "../source/inputs.js";
import type { Project } from "../source/project.js";
import type { Expression, Item, SyntaxNode } from "../syntax/tree.js";
import { bare, walk } from "../syntax/walk.js";
import { MARKS, partsOf } from "./conjuncts.js";
import { SHARED_COUNT, sharedCount } from "./counts.js";
import { declare } from "./declare.js";
import { valueOfNode } from "./expressions.js";
import { ModelIndex } from "./model-index.js";
import { type FamilyPart, type Part, split } from "./parts.js";
import { Reading, readScalar } from "./reading.js";
import { all, over, withPlainNames } from "./terms.js";
import { attempt, Obstacle, TOP_LEVEL } from "./values.js";
import { reflectionIn, searchParts, wholeModelObstacle } from "./whole-model.js";

export function readFamilies(project: Project): FamilyModel {
  const index = new ModelIndex(itemsWithoutData(project));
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
      found.push(...node.annotations.flatMap((annotation) => searchParts(index, annotation)));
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
  const familyOf = (part: FamilyPart): Family => {
    const { generators, body } = plain(loop("forall", part.generators, part.body)) as Loop;
    const requires = part.requires?.length ? { requires: plain(all(facts.open(part.requires))) } : {};
    return { generators, body, ...requires, ...(part.annotation && { annotation: part.annotation }) };
  };
  const assumptions: Term[] = [];
  const families: Family[] = [];
  const outside: Outside[] = [];
  for (const part of found) {
    const owner = part.item === undefined ? {} : { item: part.item };
    const counted = sharedCount(part, found);
    if (counted) outside.push({ ...owner, construct: SHARED_COUNT, mentions: counted, global: "count" });
    else if (part.kind === "outside") {
      const reached = part.sources.map((source) => index.reach(source));
      const mentions = declarations.variables
        .map(({ name }) => name)
        .filter((name) => reached.some((set) => set.has(name)));
      const called = { ...(part.global && { global: part.global }), ...(part.call && { call: familyOf(part.call) }) };
      outside.push({ ...owner, construct: part.construct, mentions, ...called });
    } else if (part.item === undefined && !hasVariables(part.body) && !part.requires?.length) {
      assumptions.push(plain(over("forall", part.generators, part.body)));
    } else {
      families.push({ ...owner, ...familyOf(part) });
    }
  }
  const reflection = reflectionIn(index);
  return {
    parameters: declarations.parameters.map(plainEntry),
    assumptions,
    variables: declarations.variables.map(plainEntry),
    families,
    outside,
    items: project.items.map(({ syntax }, k) => ({
      name: names[k],
      marks: marksOf(syntax.node),
      ...(syntax.claimedImplied && { claimedImplied: true as const }),
    })),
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
