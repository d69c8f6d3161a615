import type { Command } from "commander";
import { printable } from "../../report/style.js";
import { print, withExamples } from "../shared.js";

interface Options {
  readonly remove?: boolean;
}

async function run(chosen: string | undefined, options: Options): Promise<void> {
  const { install, uninstall, userSolverFolder } = await import("../ide/registration.js");
  const folder = chosen ?? userSolverFolder();
  if (options.remove) {
    const removed = uninstall(folder);
    print(printable(removed.map((file) => `removed: ${file}`).join("\n") || `propcert is not registered in ${folder}`));
    return;
  }
  print(
    printable(
      install(folder)
        .map((file) => `wrote: ${file}`)
        .join("\n"),
    ),
  );
  if (chosen !== undefined)
    print(printable(`next: put ${folder} on MZN_SOLVER_PATH, unless MiniZinc searches it already`));
  print('next: restart the MiniZinc IDE and choose "propcert analysis" or "propcert solver" beside its Run button');
}

export function register(program: Command): void {
  const command = program
    .command("register")
    .summary("make propcert a choice of solver in the MiniZinc IDE")
    .description(
      "Write two solver configurations for MiniZinc and its IDE: propcert-analyze runs the analysis, " +
        "and propcert-solver is the built-in solver.",
    )
    .argument("[folder]", "where to write them (default: your MiniZinc folder of solvers)")
    .option("--remove", "remove them again")
    .action(run);
  withExamples(command, "propcert register", "propcert register ./solvers", "propcert register --remove");
}
