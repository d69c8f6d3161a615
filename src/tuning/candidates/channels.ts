/** Recognises the items that tie two viewpoints together, from their text and the declarations alone. */
import type { ModelFile, ProjectItem } from "../../minizinc/source/project.js";
import type { Expression, Generator } from "../../minizinc/syntax/tree.js";
import { bare, words } from "../../minizinc/syntax/walk.js";
import type { ModelText } from "./syntax.js";

/** One side of `<->`: `b[i,j]`, `z[i,j] = 1`, `x[i] = j` or `i in s[j]`. */
export interface Side {
  readonly form: "boolean" | "zero-one" | "value" | "member";
  readonly variable: string;
  /** The indices, and then the value or the element, if each is a generator's name. */
  readonly names: readonly string[] | undefined;
  /** The generators run exactly once through every cell of the variable, and every value or element of it. */
  readonly isCovered: boolean;
}

/** `forall(generators)(a <-> b)`. A side that has none of the known forms is undefined. */
export interface Channel {
  readonly item: number;
  readonly file: ModelFile;
  readonly generators: readonly Generator[];
  readonly expressions: readonly [Expression, Expression];
  readonly sides: readonly [Side | undefined, Side | undefined];
}

interface Cell {
  readonly variable: string;
  readonly indices: readonly Expression[];
}

function cellOf(expression: Expression): Cell | undefined {
  const node = bare(expression);
  const array = node.kind === "access" ? bare(node.array) : node;
  if (array.kind !== "identifier") return undefined;
  return { variable: array.name, indices: node.kind === "access" ? node.indices : [] };
}

/** The set of each generator's name, if all are plain and none depends on another. */
function rangesOf(text: ModelText, file: ModelFile, generators: readonly Generator[]): Map<string, string> | undefined {
  const entries = generators.flatMap(({ names, source }) =>
    names.map((name) => [name, text.setKey(file, source)] as const),
  );
  const ranges = new Map(entries);
  const isPlain = ({ binding, where, source }: Generator): boolean =>
    binding === "in" && !where && ![...words(source)].some((word) => ranges.has(word));
  return generators.every(isPlain) && ranges.size === entries.length ? ranges : undefined;
}

function readSide(
  text: ModelText,
  file: ModelFile,
  generators: readonly Generator[],
  side: Expression,
): Side | undefined {
  const ranges = rangesOf(text, file, generators);
  const variableIn = (expression: Expression): Cell | undefined => {
    const cell = cellOf(expression);
    const isShadowed = generators.some(({ names }) => cell && names.includes(cell.variable));
    const isCell =
      cell && text.cellType(cell.variable) && text.indexTypes(cell.variable).length === cell.indices.length;
    return isCell && !isShadowed ? cell : undefined;
  };
  const make = (form: Side["form"], { variable, indices }: Cell, last?: [Expression, string | undefined]): Side => {
    const expressions = [...indices, ...(last ? [last[0]] : [])].map(bare);
    const sets = [...text.indexTypes(variable).map((type) => text.typeKey(variable, type)), ...(last ? [last[1]] : [])];
    const names = expressions.flatMap((node) => (node.kind === "identifier" ? [node.name] : []));
    const areNames = names.length === expressions.length;
    const isCovered =
      areNames &&
      new Set(names).size === names.length &&
      names.length === ranges?.size &&
      names.every((name, i) => sets[i] !== undefined && ranges.get(name) === sets[i]);
    return { form, variable, names: areNames ? names : undefined, isCovered };
  };

  const node = bare(side);
  const whole = variableIn(node);
  const wholeType = whole && text.cellType(whole.variable);
  if (whole) return wholeType?.kind === "basicType" && wholeType.name === "bool" ? make("boolean", whole) : undefined;
  if (node.kind !== "binary" || (node.operator !== "=" && node.operator !== "in")) return undefined;
  const isOnRight = node.operator === "in" || !variableIn(node.left);
  const [cell, other] = isOnRight ? [variableIn(node.right), node.left] : [variableIn(node.left), node.right];
  const type = cell && text.cellType(cell.variable);
  if (!cell || !type) return undefined;
  if (node.operator === "in") {
    const isPlainSet = type.kind === "setType" && !type.cardinality;
    return isPlainSet ? make("member", cell, [other, text.typeKey(cell.variable, type.element)]) : undefined;
  }
  const domain = text.typeKey(cell.variable, type);
  const constant = bare(other);
  if (domain === "0..1" && constant.kind === "int" && constant.value === 1) return make("zero-one", cell);
  return domain === undefined ? undefined : make("value", cell, [other, domain]);
}

function readChannel(text: ModelText, { file, syntax }: ProjectItem, item: number): Channel[] {
  const generators: Generator[] = [];
  let body = bare(syntax.node.expression);
  while (body.kind === "call" && body.name === "forall" && body.args.length === 1) {
    const [loop] = body.args;
    if (loop.kind !== "comprehension" || loop.collection !== "array") return [];
    generators.push(...loop.generators);
    body = bare(loop.body);
  }
  if (generators.length === 0 || body.kind !== "binary" || (body.operator !== "<->" && body.operator !== "="))
    return [];
  const expressions = [body.left, body.right] as const;
  const [left, right] = expressions.map((side) => readSide(text, file, generators, side));
  // `=` ties truth values only if both sides are known to be such.
  if (body.operator === "=" ? !(left && right) : !(left || right)) return [];
  return [{ item, file, generators, expressions, sides: [left, right] }];
}

export function channelsOf(text: ModelText): Channel[] {
  if (["forall", "<->", "=", "in"].some((name) => text.defines(name))) return [];
  return text.project.items.flatMap((entry, item) => (entry.item.kept ? [] : readChannel(text, entry, item)));
}
