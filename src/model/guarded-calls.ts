import { closeSync, openSync, readSync } from "node:fs";

/**
 * The compiler and Z3 are C++ programs built with Emscripten. Such a program makes every call that may throw through
 * JavaScript, which catches the exception for it. Those crossings take a third of the compiler's time, and two thirds
 * of Z3's. This file writes the same guarded calls in WebAssembly.
 *
 * They need the program's table of functions, and the program needs them, so there are two modules. `entries` is
 * made first and only jumps through a table of its own. `bodies` is made after the program, and fills that table.
 */
export interface GuardedCalls {
  readonly entries: Uint8Array;
  readonly bodies: Uint8Array;
}

interface Signature {
  readonly parameters: readonly number[];
  readonly results: readonly number[];
}

const SECTION = { type: 1, import: 2, function: 3, table: 4, export: 7, element: 9, code: 10 } as const;
const KIND = { function: 0, table: 1, memory: 2 } as const;
const TYPE = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, functionRef: 0x70, function: 0x60, none: 0x40 } as const;
const OP = {
  if: 0x04,
  try: 0x06,
  rethrow: 0x09,
  end: 0x0b,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  catchAll: 0x19,
  localGet: 0x20,
  localSet: 0x21,
  i32Const: 0x41,
  i32IsZero: 0x45,
} as const;
const HEADER: readonly number[] = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** A number that is not negative, in the form that reads the same signed and unsigned. */
function integer(value: number): number[] {
  return value < 64 ? [value] : [0x80 | (value & 0x7f), ...integer(value >> 7)];
}

const sized = (bytes: readonly number[]): number[] => [...integer(bytes.length), ...bytes];
const vector = (items: readonly (readonly number[])[]): number[] => [...integer(items.length), ...items.flat()];
const text = (name: string): number[] => sized([...Buffer.from(name)]);
const section = (id: number, items: readonly (readonly number[])[]): number[] => [id, ...sized(vector(items))];
const typeOf = ({ parameters, results }: Signature): number[] => [
  TYPE.function,
  ...sized(parameters),
  ...sized(results),
];
const get = (local: number): number[] => [OP.localGet, ...integer(local)];
const constant = (value: number): number[] => [OP.i32Const, ...integer(value)];
const tableOf = (size: number): number[] => [TYPE.functionRef, 0, ...integer(size)];

/** The signatures of the functions that a module imports, by name. It may import a memory besides. */
function importsOf(module: Uint8Array): Map<string, Signature> {
  let at = HEADER.length;
  const number = (): number => {
    const byte = module[at++];
    return byte < 0x80 ? byte : (byte & 0x7f) + 0x80 * number();
  };
  const list = <T>(read: () => T): T[] => Array.from({ length: number() }, read);
  const bytes = (): number[] => list(() => module[at++]);
  const tagged = <T>(tag: number, read: () => T): T => {
    if (module[at++] !== tag) throw new Error("a package's WebAssembly does not start as expected");
    return read();
  };
  tagged(SECTION.type, number);
  const types = list(() => tagged(TYPE.function, () => ({ parameters: bytes(), results: bytes() })));
  tagged(SECTION.import, number);
  const imports = list((): [string, Signature][] => {
    bytes();
    const name = String.fromCharCode(...bytes());
    if (module[at] !== KIND.memory) return [[name, types[tagged(KIND.function, number)]]];
    const hasMaximum = tagged(KIND.memory, number) & 1;
    for (let limits = 1 + hasMaximum; limits > 0; limits--) number();
    return [];
  });
  return new Map(imports.flat());
}

function entriesModule(names: readonly string[], signatures: readonly Signature[]): number[] {
  const jump = ({ parameters }: Signature, i: number): number[] =>
    sized([0, ...parameters.flatMap((_, p) => get(p)), ...constant(i), OP.callIndirect, ...integer(i), 0, OP.end]);
  return [
    ...HEADER,
    ...section(SECTION.type, signatures.map(typeOf)),
    ...section(SECTION.function, Array.from(signatures.keys(), integer)),
    ...section(SECTION.table, [tableOf(names.length)]),
    ...section(SECTION.export, [
      [...text("bodies"), KIND.table, 0],
      ...names.map((name, i) => [...text(name), KIND.function, ...integer(i)]),
    ]),
    ...section(SECTION.code, signatures.map(jump)),
  ];
}

/** What the bodies import as functions, in this order. */
const HELPERS = {
  saveStack: { parameters: [], results: [TYPE.i32] },
  restoreStack: { parameters: [TYPE.i32], results: [] },
  setThrew: { parameters: [TYPE.i32, TYPE.i32], results: [] },
  /** Whether what is being thrown is a C++ exception. Anything else, such as an exit, goes on up. */
  isException: { parameters: [], results: [TYPE.i32] },
} as const;

function bodiesModule(signatures: readonly Signature[]): number[] {
  const helpers = Object.keys(HELPERS);
  const call = (name: keyof typeof HELPERS): number[] => [OP.call, helpers.indexOf(name)];
  // The first parameter says which function to call, and the others are its arguments.
  const callees = signatures.map(({ parameters, results }) => ({ parameters: parameters.slice(1), results }));
  const body = ({ parameters, results }: Signature, i: number): number[] => {
    const stack = parameters.length;
    // A local that is never set gives the zero that a failed call returns.
    const locals = vector([TYPE.i32, ...results].map((type) => [1, type]));
    const args = callees[i].parameters.flatMap((_, p) => get(p + 1));
    return sized([
      ...[...locals, ...call("saveStack"), OP.localSet, ...integer(stack)],
      ...[OP.try, TYPE.none, ...args, ...get(0), OP.callIndirect, ...integer(signatures.length + i), 0, OP.return],
      ...[OP.catchAll, ...get(stack), ...call("restoreStack")],
      ...[...call("isException"), OP.i32IsZero, OP.if, TYPE.none, OP.rethrow, 1, OP.end],
      ...[...constant(1), ...constant(0), ...call("setThrew"), OP.end],
      ...[...results.flatMap(() => get(stack + 1)), OP.end],
    ]);
  };
  const imported = (name: string, what: readonly number[]): number[] => [...text("host"), ...text(name), ...what];
  const own = signatures.map((_, i) => integer(helpers.length + i));
  const IN_TABLE_ONE = [2, 1, ...constant(0), OP.end, KIND.function];
  return [
    ...HEADER,
    ...section(SECTION.type, [...signatures, ...callees, ...Object.values(HELPERS)].map(typeOf)),
    ...section(SECTION.import, [
      ...helpers.map((name, i) => imported(name, [KIND.function, ...integer(2 * signatures.length + i)])),
      ...["functions", "bodies"].map((name) => imported(name, [KIND.table, ...tableOf(0)])),
    ]),
    ...section(SECTION.function, Array.from(signatures.keys(), integer)),
    ...section(SECTION.element, [[...IN_TABLE_ONE, ...vector(own)]]),
    ...section(SECTION.code, signatures.map(body)),
  ];
}

/** The types and the imports of a module lie within this many bytes of its start. */
const PREAMBLE_BYTES = 2 ** 16;

function preambleOf(path: string): Uint8Array {
  const bytes = new Uint8Array(PREAMBLE_BYTES);
  const file = openSync(path, "r");
  try {
    readSync(file, bytes);
  } finally {
    closeSync(file);
  }
  return bytes;
}

/** Replacements for those imports of a `.wasm` file that are guarded calls. */
export function guardedCallsOf(path: string, isGuarded: (name: string) => boolean): GuardedCalls {
  const imports = importsOf(preambleOf(path));
  const used = [...imports.keys()].filter(isGuarded);
  const signatures = used.map((name) => imports.get(name) as Signature);
  return {
    entries: Uint8Array.from(entriesModule(used, signatures)),
    bodies: Uint8Array.from(bodiesModule(signatures)),
  };
}

/**
 * Script for a thread whose `workerData` has the `GuardedCalls`. The program is to import `guarded`, and to throw only
 * through imports that `noting` has wrapped. Once it is made, `link` takes its table and its three helpers.
 */
export const LINKING = `
const { instantiate, Instance, Module } = WebAssembly;
const { bodies, ...guarded } = new Instance(new Module(workerData.entries)).exports;
let thrown;
const noting = (call) => (...args) => {
  try { return call(...args); } catch (error) { throw (thrown = error); }
};
function link(exports, isFromCpp) {
  const isException = () => {
    const error = thrown;
    thrown = undefined;
    return isFromCpp(error);
  };
  new Instance(new Module(workerData.bodies), { host: { ...exports, bodies, isException } });
}`;
