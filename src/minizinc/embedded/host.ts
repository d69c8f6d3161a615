import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { type GuardedCalls, guardedCallsOf, LINKING } from "../../model/guarded-calls.js";

export const locate: (name: string) => string = createRequire(import.meta.url).resolve;

/**
 * Gives the package's browser worker the globals that it expects, and makes it answer each message exactly once:
 * left alone it says `ready` again after every run, and only logs some failures.
 *
 * Every run starts from a copy of the memory as it was after loading. The compiler hashes addresses and leaks, so
 * otherwise what it emits would depend on what the worker had compiled before.
 */
const HOST = `
const { parentPort, workerData } = require("node:worker_threads");
let code, memory, pristine, failure, stdin = [].values();
${LINKING}
WebAssembly.instantiate = async (bytes, { a: imports }) => {
  code = workerData.code ?? new Module(bytes);
  for (const [name, call] of Object.entries(imports)) {
    if (String(call).includes("throw")) imports[name] = guarded[name] ?? noting(call);
  }
  const instance = await instantiate(code, { a: imports });
  const { kb, nb: functions, xb: saveStack, vb: restoreStack, tb: setThrew } = instance.exports;
  memory = kb;
  link({ functions, saveStack, restoreStack, setThrew }, (error) => error instanceof CppException);
  return { instance };
};
console.error = (error) => {
  clearImmediate(failure);
  failure = setImmediate(() => postMessage({ type: "exit", code: -1, message: String(error?.message ?? error) }));
};
Object.assign(globalThis, {
  require,
  __filename: workerData.path,
  __dirname: require("node:path").dirname(workerData.path),
  startFiles(files, _, output, errors) {
    files.init(() => stdin.next().value ?? null, output, errors);
    // The library never changes, and each run looks up every folder on the way to each of its files.
    const { lookupPath } = files, found = new Map();
    files.lookupPath = (path, options) => {
      if (!pristine || !path.startsWith("/usr") || path.includes("..") || options?.parent) return lookupPath(path, options);
      const entry = found.get(path) ?? lookupPath(path, options);
      if (entry.node) found.set(path, entry);
      return entry;
    };
  },
  addEventListener: (_, listener) => parentPort.on("message", (data) => {
    stdin = Buffer.from(data.stdin ?? "").values();
    listener({ data });
  }),
  postMessage(message) {
    clearImmediate(failure);
    if (message.type === "exit") {
      parentPort.postMessage({ ...message, heap: memory?.buffer.byteLength ?? 0 });
      if (pristine) new Uint8Array(memory.buffer).set(pristine);
    } else if (message.files) {
      parentPort.postMessage(message);
    } else if (!pristine) {
      // Above the last page that is in use lies only heap that has not been handed out.
      const all = Buffer.from(memory.buffer), blank = Buffer.alloc(2 ** 16);
      let end = all.length;
      while (blank.equals(all.subarray(end - blank.length, end))) end -= blank.length;
      pristine = Uint8Array.prototype.slice.call(all, 0, end);
      parentPort.postMessage({ type: "ready", module: code });
    }
  },
});
require("node:vm").runInThisContext(workerData.script);
`;

/** The package's version is pinned, so its minified script has these texts. */
const PATCHES: readonly (readonly [text: string, replacement: string])[] = [
  ["e.FS.init(null,", "startFiles(e.FS,null,"],
  ["class y{}", "class y{}globalThis.CppException=y;"],
];
/** The minified names by which `HOST` takes the stack's functions, the memory and the table. */
const EXPORTS = "rn=e.tb,tn=e.ub,sn=e.vb,an=e.wb,mn=e.xb,on=e.yb,dn=e.zb,fn=e.Ab,ln=e.kb,cn=e.nb";
const GUARDED_CALL = /([\w$]+):function\([\w,]*\)\{var \w+=M\(\);try\{/g;

const SCRIPT = "minizinc/minizinc-worker.js";

export function packageScript(): string {
  return readFileSync(locate(SCRIPT), "utf8");
}

function prepare(): GuardedCalls & { script: string; path: string } {
  const given = packageScript();
  if (![EXPORTS, ...PATCHES.map(([text]) => text)].every((text) => given.includes(text))) {
    throw new Error("the installed package minizinc is not the version that propcert depends on");
  }
  const script = PATCHES.reduce((patched, [text, replacement]) => patched.replace(text, replacement), given);
  const names = Array.from(given.matchAll(GUARDED_CALL), ([, name]) => name);
  const calls = guardedCallsOf(locate("minizinc/minizinc.wasm"), (name) => names.includes(name));
  return { ...calls, script, path: locate(SCRIPT) };
}

let prepared: ReturnType<typeof prepare> | undefined;

/** A thread that runs the package's worker. `code` is the compiled WebAssembly, if another thread has made it. */
export function startHost(code: unknown): Worker {
  prepared ??= prepare();
  const workerData = { ...prepared, code };
  return new Worker(HOST, { eval: true, workerData, execArgv: [], resourceLimits: { stackSizeMb: 64 } });
}
