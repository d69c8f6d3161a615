import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readFlatZinc } from "../../../src/minizinc/flatzinc/read.js";
import { writeFlatZinc } from "../../../src/minizinc/flatzinc/write.js";
import { InputError } from "../../../src/model/errors.js";
import { ALL } from "../../../src/model/ranges.js";

const read = (text: string) => readFlatZinc(text, "dir/m.fzn");
const modelOf = (text: string) => read(`${text}\nsolve satisfy;`).model;
const FALSE = { predicate: "bool_eq", args: [false, true] };

const TEXT = `predicate p(array [int] of var int: x);
array [1..2] of int: c = [1,-1];
var {1,3,4}: x :: output_var;
var bool: b :: var_is_introduced :: is_defined_var;
var set of 1..3: s;
var 0.5..1.0: f;
var 1..9: X_INTRODUCED_0_;
array [1..2] of var int: y :: output_array([0..0,1..2]) = [X_INTRODUCED_0_,7];
constraint int_lin_le_reif(c,[x,X_INTRODUCED_0_],0,b) :: defines_var(b) :: mzn_constraint_name("A");
constraint gecode_all_different_int(y) :: bounds :: domain;
constraint set_in(x,{1,3}) :: mzn_constraint_name("A");
constraint float_le(f,1.0);
solve :: seq_search([int_search(y,first_fail,indomain_min,complete)]) minimize x;`;

const JSON_TEXT = `{"variables": {
  "x": {"type": "int", "domain": [[1, 1], [3, 4]]}, "b": {"type": "bool", "introduced": true},
  "s": {"type": "set of int", "domain": [[1, 3]]}, "f": {"type": "float", "domain": [[0.5, 1.0]]},
  "X_INTRODUCED_0_": {"type": "int", "domain": [[1, 9]]}},
"arrays": {"c": {"a": [1, -1]}, "y": {"a": ["X_INTRODUCED_0_", 7],
  "ann": [{"id": "output_array", "args": [[{"set": [[0, 0]]}, {"set": [[1, 2]]}]]}]}},
"constraints": [{"id": "int_lin_le_reif", "args": ["c", ["x", "X_INTRODUCED_0_"], 0, "b"], "defines": "b",
  "ann": [{"id": "mzn_constraint_name", "args": [{"string": "A"}]}]},
  {"id": "gecode_all_different_int", "args": ["y"], "ann": ["bounds", "domain"]},
  {"id": "set_in", "args": ["x", {"set": [[1, 1], [3, 3]]}], "ann": [{"id": "mzn_constraint_name", "args": [{"string": "A"}]}]},
  {"id": "float_le", "args": ["f", 1.0]}],
"output": ["x", "y"], "solve": {"method": "minimize", "objective": "x", "ann": [{"id": "seq_search",
  "args": [[{"id": "int_search", "args": ["y", "first_fail", "indomain_min", "complete"]}]]}]}}`;

describe("reading FlatZinc", () => {
  test("gives variables, items, outputs and the goal", () => {
    const { model, items } = read(TEXT);
    expect(model.variables.map(({ names }) => names)).toEqual([["x"], [], ["s"], ["f"], ["y[0,1]"], ["y[0,2]"]]);
    expect(model.variables[3].domain).toEqual({ type: "opaque", text: "0.5..1.0" });
    expect(model.variables[5].domain).toEqual({ type: "int", values: [[7, 7]] });
    expect(items.map(({ name, line }) => `${name}@${line}`)).toEqual(["A@9", "m.fzn:10@10", "m.fzn:12@12"]);
    expect(model.constraints.map(({ item }) => item)).toEqual([0, 1, 0, 2]);
    expect(model.constraints[0]).toMatchObject({ args: [[1, -1], [{ v: 0 }, { v: 4 }], 0, { v: 1 }], defines: 1 });
    expect(model.constraints[1]).toMatchObject({ predicate: "all_different_int", annotation: "domain" });
    expect(model.constraints[3].args[1]).toEqual({ raw: "1.0" });
    expect(model.outputs.map(({ name }) => name)).toEqual(["x", "y"]);
    expect(model.goal).toMatchObject({ kind: "minimize", objective: { v: 0 }, search: [{ name: "seq_search" }] });
  });

  test("gives the same model from JSON", () => {
    expect(read(JSON_TEXT).model).toEqual(read(TEXT).model);
    expect(read(JSON_TEXT).items.map(({ line }) => line)).toEqual([7, 9, 11]);
  });

  test("merges aliases, and keeps the names of fixed variables", () => {
    const { variables } = modelOf("var 1..5: a; var 3..9: b = a; var 1..3: c = 2; array [1..1] of var 0..4: d = [b];");
    expect(variables.map(({ names, domain }) => [names, domain])).toEqual([
      [["a", "b"], { type: "int", values: [[3, 4]] }],
      [["c"], { type: "int", values: [[2, 2]] }],
    ]);
  });

  test.each([
    "var 1..0: a;",
    "var 1..2: a = 3;",
    "var 1..2: a; var 3..4: b = a;",
    "array [1..1] of var 1..2: a = [3];",
  ])("%s fails at the root", (text) => expect(modelOf(text).constraints).toEqual([FALSE]));

  test("keeps the bounds that an alias puts on a float", () => {
    const { constraints } = modelOf("var float: a; var 0.0..1.5: b = a;");
    expect(constraints.map(({ args }) => args)).toEqual([
      [{ raw: "0.0" }, { v: 0 }],
      [{ v: 0 }, { raw: "1.5" }],
    ]);
  });

  test("takes the arrays of FlatZinc 1, and every notation for integers", () => {
    const model = modelOf("array [1..2] of var int: a; constraint int_lin_le([0x1F,-0o17],[a[2],a[1]],-0);");
    expect(model.variables.map(({ names }) => names)).toEqual([["a[1]"], ["a[2]"]]);
    expect(model.variables[0].domain).toEqual({ type: "int", values: ALL });
    expect(model.constraints[0].args).toEqual([[31, -15], [{ v: 1 }, { v: 0 }], 0]);
  });

  test("never rounds an integer", () => {
    const text =
      "var 0..9007199254740993: x;\nvar int: y;\nconstraint int_ne(x,y);\nconstraint int_ne(y,-9007199254740993);";
    const model = modelOf(text);
    expect(model.variables[0].domain.type).toBe("opaque");
    expect(writeFlatZinc(model, { dialect: "verbatim" })).toBe(`${text}\nsolve satisfy;\n`);
  });

  test.each([
    ["var 1..3: x;\nconstraint int_le(x,y);", "2:21: 'y' is not declared"],
    ["var 1..3: x;\nvar bool: x;", "2:1: 'x' is declared twice"],
    ["var 1..3: x\nvar bool: y;", "2:1: expected ';', but found 'var'"],
    ["var 1..3: x;\nconstraint int_le(x,1.5); solve satisfy;", "2:1: int_le: argument 2 must be of type var int"],
    ["var 1..3: x;\nconstraint int_le(x); solve satisfy;", "2:1: int_le takes 2 arguments, not 1"],
    ["var bool: b;\nvar 1..3: x = b;", "2:1: a value of type bool stands where the declaration asks for int"],
    ["array [1..3] of int: a = [1,2];", "1:1: 'a' is declared with 3 elements, but has 2"],
    ["array [1..900000000] of var int: a;", "1:1: the model has more variables than the limit of 5000000"],
    ["var 1..3: x;\n", "1:13: expected a solve item, but the file ends"],
    [`solve :: a(${"[".repeat(100_000)}`, "nested deeper than the limit of 200"],
    ['{"variables": {\n"x": {"type": "real"}}}', '2:6: "type" must be'],
    ['{"variables": {}, "constraints": [\n{"id": "p", "args": ["x"]}]}', "2:1: 'x' is not declared"],
  ])("refuses bad input (%#)", (text, message) => {
    expect(() => read(text)).toThrow(InputError);
    expect(() => read(text)).toThrow(message);
  });
});

describe.each([
  ["text", TEXT],
  ["JSON", JSON_TEXT],
])("damaged %s", (_, text) => {
  const tokens = text.match(/\s+|"[^"]*"|[\w.]+|./gs) as string[];
  const odd = [
    "infinity",
    "-infinity",
    "99999999999999999999",
    "1e5",
    "null",
    "true",
    "string",
    "'",
    "%",
    "[]",
    "{}",
    "",
  ];
  const replacement = fc.oneof(fc.constantFrom(...tokens), fc.constantFrom(...odd), fc.string({ maxLength: 2 }));
  const damage = fc.array(fc.tuple(fc.nat(tokens.length - 1), replacement), { minLength: 1, maxLength: 2 });

  test("is refused with its line, or gives a model that can be written and read again", () => {
    let accepted = 0;
    const property = fc.property(damage, (changes) => {
      const changed = new Map(changes);
      let first: ReturnType<typeof read>;
      try {
        first = read(tokens.map((token, i) => changed.get(i) ?? token).join(""));
      } catch (error) {
        if (error instanceof InputError && error.location?.line) return;
        throw error;
      }
      accepted++;
      const again = read(writeFlatZinc(first.model, { dialect: "verbatim" })).model;
      expect(again.constraints.length).toBeGreaterThanOrEqual(first.model.constraints.length);
      expect(again.goal.kind).toBe(first.model.goal.kind);
    });
    fc.assert(property, { seed: 1, numRuns: 4000 });
    expect(accepted).toBeGreaterThan(100);
  });
});
