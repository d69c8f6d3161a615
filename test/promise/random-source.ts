import { Dice } from "../../src/model/dice.js";

/** A MiniZinc model with parameters, in which some items restate others, and two sets of data for it. */
export interface RandomSource {
  model: string;
  given: string;
  other: string;
  /** The switches that the model's wrappers answer to. */
  switches: string[];
}

const EXTRAS = {
  y: { declaration: "var lo..top: y;", search: "int_search([y], input_order, VALUE)" },
  b: { declaration: "array[1..2] of var bool: b;", search: "bool_search(b, input_order, indomain_min)" },
  s: { declaration: "var set of 1..2: s;", search: "set_search([s], input_order, indomain_min)" },
  o: {
    declaration: "var opt 1..2: o;",
    search: "bool_search([occurs(o)], input_order, indomain_min), int_search([deopt(o)], input_order, indomain_min)",
  },
};
type Extra = keyof typeof EXTRAS;

const WRAPPERS = [
  ["redundant_constraint", "mzn_ignore_redundant_constraints"],
  ["symmetry_breaking_constraint", "mzn_ignore_symmetry_breaking_constraints"],
];

class Writer {
  readonly includes = new Set<string>();
  /** Conditions are often used again, so that the compiler shares them, in either polarity. */
  private readonly used: string[] = [];

  constructor(
    private readonly dice: Dice,
    private readonly extras: readonly Extra[],
  ) {}

  private one<T>(...choices: ((() => T) | false)[]): T {
    return this.dice.pick(choices.filter((choice) => choice !== false))();
  }

  private has(extra: Extra): boolean {
    return this.extras.includes(extra);
  }

  variable(): string {
    return this.dice.pick(["x[1]", "x[2]", "x[n]", "x[3]", ...(this.has("y") ? ["y", "y"] : [])]);
  }

  constant(): string {
    return this.dice.pick(["k", "k", "n", "w[1]", "w[2]", "0", "1", "2", "top"]);
  }

  /** Division, an index that is a variable, and a local domain are all partial. */
  term(): string {
    const [a, b] = [this.variable(), this.variable()];
    return this.one(
      ...Array(6).fill(() => a),
      () => `${a} + ${this.constant()}`,
      () => `${a} ${this.dice.pick(["+", "-", "*"])} ${b}`,
      () => `${this.constant()} * ${a}`,
      () => `${a} ${this.dice.pick(["div", "mod"])} ${this.dice.pick([b, "k", "2"])}`,
      () => `${this.dice.pick(["w", "x"])}[${a}]`,
      () => this.dice.pick([`abs(${a} - ${b})`, `max(${a}, ${b})`, `min(x)`]),
      () => `(let { var 1..2: t = ${a} } in t)`,
      this.has("s") && (() => "card(s)"),
      this.has("b") && (() => `bool2int(b[${this.dice.int(1, 2)}])`),
    );
  }

  relation(): string {
    return this.dice.pick(["=", "!=", "!=", "<", "<=", "<=", ">="]);
  }

  atom(): string {
    if (this.used.length > 0 && this.dice.chance(0.35)) return this.dice.pick(this.used);
    const text = this.one(
      () => `${this.term()} ${this.relation()} ${this.term()}`,
      () => `${this.term()} ${this.relation()} ${this.term()}`,
      () => `${this.term()} ${this.relation()} ${this.constant()}`,
      () => `${this.variable()} in ${this.dice.pick(["S", "{0, 1}", "1..k", "{1, 3}"])}`,
      this.has("b") && (() => `b[${this.dice.int(1, 2)}]`),
      this.has("s") && (() => this.dice.pick([`${this.variable()} in s`, "k in s", "s subset S", "1 in s"])),
      this.has("o") && (() => this.dice.pick(["occurs(o)", `o ${this.relation()} ${this.variable()}`, "o ~= k"])),
    );
    this.used.push(`(${text})`);
    return `(${text})`;
  }

  condition(): string {
    const [p, q] = [this.atom(), this.atom()];
    return this.dice.pick([
      p,
      p,
      `(not ${p})`,
      `(${p} \\/ ${q})`,
      `(${p} -> ${q})`,
      `(${p} <-> ${q})`,
      `(${p} xor ${q})`,
    ]);
  }

  private global(name: string, args: string): string {
    this.includes.add(name);
    return `${name}(${args})`;
  }

  /** Constraints of which one implies the next, or nearly so: some hold only for some data. */
  restatements(): string[] {
    const [a, b, c] = [this.variable(), this.variable(), this.variable()];
    const array = this.dice.pick(["x", "x", `[${a}, ${b}, ${c}]`]);
    const pairs = (body: string) =>
      `let { array[int] of var int: v = ${array} } in forall(i, j in index_set(v) where i < j)(${body})`;
    const strong = this.dice.pick(["", "", " :: domain_propagation"]);
    const [p, q] = [this.condition(), this.condition()];
    const [t, u] = [this.term(), this.term()];
    return this.one(
      () => [p, p],
      () => [p, `${p} \\/ ${q}`],
      () => [`${p} /\\ ${q}`, `not ${q} -> ${p}`, q],
      () => [`${p} <-> ${q}`, `${p} -> ${q}`, `not ${p} -> not ${q}`],
      () => [`(${t} = ${u})${strong}`, `${t} <= ${u}`, `${t} >= ${u}`],
      () => [`${t} + ${this.constant()} <= ${u}`, `${t} ${this.dice.pick(["<", "<=", "!="])} ${u}`],
      () => [`${a} <= ${this.constant()}`, `${a} <= ${this.constant()}`, `${a} in S`],
      () => ["sum(i in 1..n)(w[i] * x[i]) <= k + 4", "sum(x) <= k + 5", "w[1] * x[1] <= k + 4"],
      () => ["forall(i in 1..n - 1)(x[i] + w[i] <= x[i + 1] + 1)", "x[1] <= x[n] + k"],
      () => ["forall(i in 1..n - 1 where w[i] != k)(x[i] <= x[i + 1])", "x[1] <= x[n]"],
      () => ["forall(i in S where i in 2..n)(x[1] != x[i])", "forall(i in 2..k where i <= n)(x[1] != x[i])"],
      () => [this.global("all_different", array) + strong, pairs("v[i] != v[j]"), "x[1] != x[2]"],
      () => [this.global("increasing", array), pairs("v[i] <= v[j]")],
      () => [
        this.global("disjunctive", `${array}, [w[i] | i in index_set(${array})]`),
        pairs("v[i] + w[i] <= v[j] \\/ v[j] + w[j] <= v[i]"),
      ],
      () => [
        this.global("cumulative", "x, [1 | i in 1..n], [w[i] | i in 1..n], k + 1"),
        "w[1] + w[2] > k + 1 -> x[1] != x[2]",
      ],
      () => [this.global("table", `[${a}, ${b}], [| 1, 2 | 2, 1 | k, 3 | 0, 2 |]`), `${a} != ${b}`, `${b} >= 1`],
      () => [this.global("global_cardinality", "x, [1, 2], [0, k - 1], [1, 2]"), "sum(i in 1..n)(x[i] = 1) <= 1"],
      () => [this.global("lex_lesseq", `[${a}, ${b}], [${c}, x[n]]`), `${a} <= ${c}`],
      () => [this.global("circuit", "x"), "x[1] != 1", "x[1] != x[2]"],
      () => [this.global("inverse", "x, x"), "x[1] != x[2]", "x[1] = 2 <-> x[2] = 1"],
      () => [this.global("member", `${array}, k`), `exists(v in ${array})(v = k)`],
      this.has("b") && (() => [`forall(i in 1..2)(b[i] <-> ${a} = i)`, "not (b[1] /\\ b[2])", "sum(b) <= k"]),
      this.has("s") && (() => ["forall(i in 1..2)(i in s <-> x[i] = k)", "card(s) <= 1", "x[1] != k \\/ x[2] != k"]),
      this.has("s") && (() => [`${a} in s`, "card(s) >= 1", `${a} <= 2`]),
      this.has("o") && (() => [`o = ${a}`, "occurs(o)", `o <= ${a}`]),
    );
  }
}

function data(dice: Dice): string[] {
  const values = (count: number) => Array.from({ length: count }, () => dice.pick([0, 1, 1, 1, 2, 2, -1]));
  const set = [0, 1, 2, 3].filter(() => dice.chance(0.6));
  return [`n = ${dice.pick([3, 3, 3, 4])}`, `k = ${dice.int(0, 3)}`, `w = [${values(4)}]`, `S = {${set}}`];
}

export function randomSource(seed: number): RandomSource {
  const dice = new Dice(seed);
  const extras = dice.some(Object.keys(EXTRAS) as Extra[], dice.int(0, 2));
  const writer = new Writer(dice, extras);
  const bodies = [
    ...dice.some(writer.restatements(), dice.pick([2, 2, 3])),
    ...(dice.chance(0.6) ? [writer.condition()] : []),
  ];
  const switches = new Set<string>();
  const items = dice.shuffled(bodies).map((body, i) => {
    const [wrapper, name] = dice.chance(0.2) ? dice.pick(WRAPPERS) : [];
    if (name) switches.add(name);
    return `constraint :: "item${i}" ${wrapper ? `${wrapper}(${body})` : body};`;
  });
  const searches = dice.shuffled([
    `int_search(x, ${dice.pick(["input_order", "first_fail"])}, VALUE)`,
    ...extras.map((extra) => EXTRAS[extra].search),
  ]);
  const value = dice.pick(["indomain_min", "indomain_max", "indomain_median"]);
  const lines = [
    ...Array.from(writer.includes, (name) => `include "${name}.mzn";`),
    "int: n; int: k; array[1..4] of int: w; set of int: S;",
    `int: lo = ${dice.pick([0, 1, 1])}; int: top = ${dice.pick(["3", "n"])};`,
    "array[1..n] of var lo..top: x;",
    ...extras.map((extra) => EXTRAS[extra].declaration),
    ...items,
    `solve :: seq_search([${searches.join(", ").replaceAll("VALUE", value)}]) satisfy;`,
  ];
  const [given, fresh] = [data(dice), data(dice)];
  const other = given.map((assignment, i) => (dice.chance(0.6) ? fresh[i] : assignment));
  const text = (assignments: string[]) => assignments.map((assignment) => `${assignment};\n`).join("");
  return { model: `${lines.join("\n")}\n`, given: text(given), other: text(other), switches: [...switches] };
}
