const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const GRACE_MS = 500;

let controller: AbortController | undefined;
let ending = false;
/** False where a command runs inside another program, whose signals are its own affair. */
let ownsProcess = false;

function listen(on: boolean): void {
  for (const signal of SIGNALS) {
    process.off(signal, interrupt);
    if (on && ownsProcess) process.on(signal, interrupt);
  }
}

/** Ends the process by the signal, as a shell expects, but after the `exit` listeners. */
function interrupt(signal: NodeJS.Signals): void {
  ending = true;
  listen(false);
  process.once("exit", () => process.kill(process.pid, signal));
  if (!controller) process.exit();
  controller.abort();
  setTimeout(() => process.exit(), GRACE_MS);
}

/**
 * A signal's default action is prompt even in the middle of a computation, which no handler is. So signals are handled
 * only while an `exit` listener waits to clean up, as one does while a solver runs.
 */
export function cleanUpOnSignals(): void {
  ownsProcess = true;
  const resting = process.listenerCount("exit");
  process.on("newListener", (event) => {
    if (event === "exit" && !ending && process.listenerCount("exit") <= resting && !controller) listen(true);
  });
  process.on("removeListener", (event) => {
    if (event === "exit" && process.listenerCount("exit") <= resting && !controller) listen(false);
  });
}

/** From now on a signal first aborts this, and leaves the command a moment to print what it has. */
export function interruption(): AbortSignal {
  controller ??= new AbortController();
  listen(true);
  return controller.signal;
}
