import { runInstalled } from "../../minizinc/installed.js";
import type { Budget } from "../../model/budget.js";
import { InputError } from "../../model/errors.js";
import type { Profile } from "../../model/strength.js";

interface ListedSolver {
  readonly id?: string;
  readonly version?: string;
}

/**
 * The profile of the Gecode that an installed MiniZinc runs. A later `fzn-gecode` has the defaults of 6.2 and the
 * propagators of 6.4, so it gets the profile that covers both. Throws `InputError` if it is no MiniZinc with a Gecode.
 */
export async function profileOfInstallation(minizinc: string, budget: Budget): Promise<Profile> {
  const ask = async (flag: string): Promise<string> =>
    (await runInstalled(minizinc, { files: {}, args: [flag] }, budget)).stdout;
  const version = /^MiniZinc .*version (\d+)\.(\d+)/.exec(await ask("--version"));
  if (!version) throw new InputError(`${minizinc} is not the minizinc command: it does not say so to --version`);
  if (Number(version[1]) === 2 && Number(version[2]) < 6) {
    throw new InputError(`${minizinc} is MiniZinc ${version[1]}.${version[2]}, and 2.6 or later is needed`);
  }
  const solvers: ListedSolver[] = JSON.parse(await ask("--solvers-json"));
  const gecodes = solvers.filter(({ id }) => id === "org.gecode.gecode" || id === "org.minizinc.gecode_presolver");
  if (gecodes.length === 0) throw new InputError(`${minizinc} has no Gecode among its solvers`);
  return gecodes.every(({ version }) => version?.startsWith("6.2.")) ? "gecode-6.2" : "gecode";
}
