import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { guardedCallsOf, LINKING } from "../model/guarded-calls.js";

/** What Z3's thread is asked. It answers with Z3's output. */
export interface Request {
  readonly commands: string;
  /** They run in a context of their own, so that Z3's search does not depend on what it was asked before. */
  readonly isolated?: boolean;
}

// Z3 runs in a thread of its own, so that it can be stopped at any moment. The text goes through the heap, because
// the binding would copy it to the stack, which a long batch overflows.
const HOST = `
const { parentPort, workerData } = require("node:worker_threads");
${LINKING}
async function withGuardedCalls({ env, ...others }, receive) {
  const throwing = ["__cxa_throw", "__cxa_rethrow", "__resumeException", "__cxa_rethrow_primary_exception"];
  const noted = Object.fromEntries(throwing.filter((name) => env[name]).map((name) => [name, noting(env[name])]));
  const bytes = require("node:fs").readFileSync(workerData.wasm);
  const { instance, module } = await instantiate(bytes, { ...others, env: { ...env, ...noted, ...guarded } });
  const { __indirect_function_table: functions, setThrew } = instance.exports;
  const { emscripten_stack_get_current: saveStack, _emscripten_stack_restore: restoreStack } = instance.exports;
  link({ functions, saveStack, restoreStack, setThrew }, (error) => error?.constructor.name === "CppException");
  receive(instance, module);
}
const instantiateWasm = (imports, receive) => (withGuardedCalls(imports, receive), {});
require(workerData.api).init(require(workerData.module), { instantiateWasm }).then(({ Z3, em }) => {
  const config = Z3.mk_config();
  const evaluate = (context, commands) => {
    const bytes = Buffer.from(commands + "\\0");
    const address = em._malloc(bytes.length);
    em.HEAPU8.set(bytes, address);
    const output = em.ccall("Z3_eval_smtlib2_string", "string", ["number", "number"], [context, address]);
    em._free(address);
    return output;
  };
  const shared = Z3.mk_context(config);
  evaluate(shared, "(set-option :produce-unsat-cores true)(push)(declare-const x Int)(assert (< 0 x 1))(check-sat)(pop)");
  parentPort.on("message", ({ commands, isolated }) => {
    const context = isolated ? Z3.mk_context(config) : shared;
    parentPort.postMessage(evaluate(context, commands));
    if (isolated) Z3.del_context(context);
  });
  parentPort.postMessage("ready");
});
`;

/** A thread that loads Z3, says so, and then answers each `Request`. */
export function startHost(): Worker {
  const { resolve } = createRequire(import.meta.url);
  const [api, module, wasm] = ["low-level", "z3-built", "z3-built.wasm"].map((name) =>
    resolve(`z3-solver/build/${name}`),
  );
  const workerData = { api, module, wasm, ...guardedCallsOf(wasm, (name) => name.startsWith("invoke_")) };
  return new Worker(HOST, { eval: true, workerData, execArgv: [], resourceLimits: { stackSizeMb: 64 } });
}
