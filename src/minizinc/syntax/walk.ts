/** Ways through a syntax tree. None recurses, as a sum of many terms is a tree as deep as it is long. */
import type { Expression, SyntaxNode } from "./tree.js";

/** The nodes directly within a node. */
export function children(node: SyntaxNode): SyntaxNode[] {
  return parts(node).filter((part) => part !== undefined);
}

function parts(node: SyntaxNode): readonly (SyntaxNode | undefined)[] {
  switch (node.kind) {
    case "int":
    case "float":
    case "bool":
    case "identifier":
    case "anonymous":
    case "absent":
    case "infinity":
    case "table":
    case "basicType":
    case "typeVariable":
    case "include":
    case "unreadable":
      return [];
    case "string":
      return node.interpolated;
    case "parenthesised":
      return [node.inner];
    case "annotated":
      return [node.inner, ...node.annotations];
    case "unary":
      return [node.operand];
    case "binary":
    case "joinedType":
      return [node.left, node.right];
    case "range":
      return [node.low, node.high];
    case "call":
      return node.args;
    case "access":
      return [node.array, ...node.indices];
    case "field":
      return [node.owner];
    case "set":
    case "tuple":
      return node.elements;
    case "array":
      return [...node.indices, ...node.elements];
    case "matrix":
      return [...node.columnIndices, ...node.rowIndices, ...node.elements];
    case "record":
      return node.fields.map(({ value }) => value);
    case "comprehension":
      return [...node.generators.flatMap(({ source, where }) => [source, where]), node.index, node.body];
    case "if":
      return [...node.branches.flatMap(({ condition, result }) => [condition, result]), node.otherwise];
    case "let":
      return [...node.items, node.body];
    case "domainType":
      return [node.domain];
    case "setType":
      return [node.cardinality, node.element];
    case "arrayType":
      return [...node.indices, node.element];
    case "tupleType":
    case "recordType":
      return node.fields;
    case "declaration":
      return [node.type, ...node.annotations, node.value];
    case "constraint":
      return [node.label, node.expression];
    case "function":
      return [node.result, ...node.parameters, ...node.annotations, node.body];
    case "assignment":
      return [node.value];
    case "enum":
      return [...node.annotations, node.value];
    case "synonym":
      return [...node.annotations, node.type];
    case "solve":
      return [...node.annotations, node.objective];
    case "output":
      return [node.section, node.expression];
  }
}

/** `root` and every node within it, each before those within it. It does not look into a node that `enter` refuses. */
export function* walk(root: SyntaxNode, enter: (node: SyntaxNode) => boolean = () => true): Generator<SyntaxNode> {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    if (enter(node)) for (const child of children(node).reverse()) pending.push(child);
  }
}

/** An expression without the brackets and annotations around it. */
export function bare(expression: Expression): Expression {
  let inner = expression;
  while (inner.kind === "parenthesised" || inner.kind === "annotated") inner = inner.inner;
  return inner;
}

/** The names that are used or called within a node, and the keywords of its types, such as `var` and `record`. */
export function words(root: SyntaxNode): Set<string> {
  const found = new Set<string>();
  for (const node of walk(root)) {
    if (node.kind === "identifier" || node.kind === "call" || node.kind === "basicType") found.add(node.name);
    else if (node.kind === "binary" || node.kind === "unary") found.add(node.operator);
    else if (node.kind === "tupleType") found.add("tuple");
    else if (node.kind === "recordType") found.add("record");
    if ("inst" in node && node.inst) found.add(node.inst);
    if ("optional" in node && node.optional) found.add("opt");
  }
  return found;
}

/** The operands of a chain of `/\`, in order. */
export function conjunctsOf(node: Expression): Expression[] {
  const found: Expression[] = [];
  let rest = node;
  for (; rest.kind === "binary" && rest.operator === "/\\"; rest = rest.left) found.push(rest.right);
  return [rest, ...found.reverse()];
}
