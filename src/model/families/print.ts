import { compilable, TO_ENUM } from "./compilable.js";
import type { FamilyModel } from "./model.js";
import { keyOf, type Monomial, monomials } from "./polynomial.js";
import type { Access, Application, Generator, Loop, Term } from "./term.js";

/** MiniZinc's spelling of each infix operator, and how loosely it binds. */
const INFIX: Readonly<Record<string, readonly [spelling: string, looseness: number]>> = {
  iff: ["<->", 12],
  implies: ["->", 11],
  or: ["\\/", 10],
  xor: ["xor", 10],
  and: ["/\\", 9],
  eq: ["=", 8],
  ne: ["!=", 8],
  le: ["<=", 8],
  lt: ["<", 8],
  sameSet: ["=", 8],
  in: ["in", 8],
  subset: ["subset", 8],
  union: ["union", 6],
  intersect: ["intersect", 6],
  diff: ["diff", 6],
  symdiff: ["symdiff", 6],
  range: ["..", 5],
  add: ["+", 4],
  subtract: ["-", 4],
  times: ["*", 3],
  div: ["div", 3],
  mod: ["mod", 3],
};
const CALLS: Readonly<Record<string, string>> = {
  allDifferent: "all_different",
  least: "min",
  greatest: "max",
  intSetChannel: "int_set_channel",
  linkSetToBooleans: "link_set_to_booleans",
};

type Text = readonly [text: string, looseness: number];

/** A name as MiniZinc writes it. What a proof has added to an index's name, from `#` on, is left out. */
export function nameText(name: string): string {
  const plain = name.split("#")[0];
  return /^[A-Za-z_]\w*$/.test(plain) ? plain : `'${plain}'`;
}

/**
 * The term as MiniZinc, in the modeller's names. With `tidy`, arithmetic is multiplied out where that is much shorter.
 * Without, a condition on the data compiles as a part of the model.
 * A parameter named `#text` is written as that text.
 */
export function termText(root: Term, model: FamilyModel, tidy = false): string {
  const defined = new Map(
    model.parameters.flatMap(({ name, definition }) =>
      tidy && typeof definition === "object" ? [[keyOf(definition), name]] : [],
    ),
  );
  const within = (term: Term, limit: number): string => {
    const [text, looseness] = write(term);
    return looseness > limit ? `(${text})` : text;
  };
  const plain = (term: Term): string => write(term)[0];
  const list = (terms: readonly Term[]): string => terms.map(plain).join(", ");

  const generator = ({ name, set, where }: Generator): string =>
    `${nameText(name)} in ${plain(set)}${where === undefined || where === 1 ? "" : ` where ${plain(where)}`}`;
  const writeLoop = ({ op, generators, body }: Loop): string => {
    const over = generators.map(generator).join(", ");
    if (op === "array" || op === "setOf")
      return `${op === "array" ? "[" : "{"}${plain(body)} | ${over}${op === "array" ? "]" : "}"}`;
    return `${CALLS[op] ?? op}(${over})(${plain(body)})`;
  };
  const writeAccess = ({ name, args }: Access): string => {
    if (name === TO_ENUM) return `to_enum(${list(args)})`;
    const text =
      model.parameters.find((parameter) => parameter.name === name)?.text ??
      (name.startsWith("#") ? name.slice(1) : nameText(name));
    return args.length > 0 ? `${text}[${list(args)}]` : text;
  };
  const writeApplication = ({ op, args }: Application): Text => {
    if (op === "not" || op === "negate") return [`${op === "not" ? "not " : "-"}${within(args[0], 0)}`, 2];
    if (op === "set") return [`{${list(args)}}`, 0];
    if (op === "ite") return [`if ${plain(args[0])} then ${plain(args[1])} else ${plain(args[2])} endif`, 0];
    if ((op === "min" || op === "max") && args.length !== 2) return [`${op}([${list(args)}])`, 0];
    if (!INFIX[op]) return [`${CALLS[op] ?? op}(${list(args)})`, 0];
    if (args.length === 0) return [`${op === "and"}`, 0];
    const [spelling, looseness] = INFIX[op];
    const texts = args.map((arg, i) => within(arg, i === 0 && looseness <= 4 ? looseness : looseness - 1));
    return [texts.join(op === "range" ? spelling : ` ${spelling} `), looseness];
  };
  const writeSum = (sum: readonly Monomial[]): Text => {
    const products = sum
      .toSorted((a, b) => Math.sign(b.coefficient) - Math.sign(a.coefficient))
      .map(({ coefficient, factors }, i) => {
        const size = Math.abs(coefficient);
        const product = [...(size === 1 && factors.length > 0 ? [] : [size]), ...factors].map((factor) =>
          within(factor, 2),
        );
        return `${coefficient < 0 ? (i > 0 ? " - " : "-") : i > 0 ? " + " : ""}${product.join(" * ")}`;
      });
    const text = products.join("") || "0";
    return [text, products.length > 1 || text.startsWith("-") ? 4 : text.includes(" * ") ? 3 : 0];
  };
  const write = (term: Term): Text => {
    if (typeof term === "number") return [`${term}`, term < 0 ? 2 : 0];
    const name = term.op === "index" ? term.name : defined.get(keyOf(term));
    if (name !== undefined || term.op === "index") return [nameText(name ?? ""), 0];
    if ("generators" in term) return [writeLoop(term), 0];
    if ("name" in term) return [writeAccess(term), 0];
    const asWritten = writeApplication(term);
    if (!tidy || !["add", "subtract", "negate", "times"].includes(term.op)) return asWritten;
    const multipliedOut = writeSum(monomials(term));
    return multipliedOut[0].length < 0.7 * asWritten[0].length ? multipliedOut : asWritten;
  };
  return plain(tidy ? root : compilable(root, model));
}
