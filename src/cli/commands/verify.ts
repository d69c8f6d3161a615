import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { isModelFile } from "../../api/kinds.js";
import { Budget } from "../../model/budget.js";
import { InputError } from "../../model/errors.js";
import type { FamilyModel } from "../../model/families/model.js";
import type { Source } from "../../model/source.js";
import { writing } from "../files.js";
import { loadPair } from "../pair.js";
import {
  type CommonOptions,
  checkOutputs,
  defineOption,
  EXIT,
  instancesOption,
  jsonOption,
  load,
  print,
  printJson,
  progressLine,
  stdoutStyle,
  timeLimitOption,
  withExamples,
  writeAtomically,
} from "../shared.js";

interface VerifyOptions extends CommonOptions {
  readonly smtOut?: string;
  readonly pruned?: string;
}

/** Makes the folder and clears it of an earlier run's conditions. Returns the function that writes the next one. */
function conditionWriter(folder: string, inputs: readonly string[]): (smt: string) => void {
  writing(folder, () => {
    if (existsSync(folder) && !statSync(folder).isDirectory())
      throw new InputError("--smt-out needs a folder, and this is a file", { file: folder });
    mkdirSync(folder, { recursive: true });
    const stale = readdirSync(folder)
      .filter((name) => /^condition-\d{5,}\.smt2$/.test(name))
      .map((name) => join(folder, name));
    checkOutputs(stale.length > 0 ? stale : [join(folder, "condition-00001.smt2")], inputs);
    for (const file of stale) rmSync(file);
  });
  let written = 0;
  return (smt: string): void =>
    writeAtomically(join(folder, `condition-${String(++written).padStart(5, "0")}.smt2`), smt);
}

/** Reads the pruned file with the original's data, unless it is FlatZinc. */
async function loadShipped(pruned: string, sources: readonly Source[], budget: Budget): Promise<Source> {
  if (sources.length !== 1)
    throw new InputError("--pruned needs the original model, and its data, after the certificate");
  if (!/\.mzn$/i.test(pruned)) return load([pruned], { budget });
  const { reloadWith } = await import("../../minizinc/load.js");
  const { readTextFile } = await import("../../minizinc/text.js");
  return reloadWith(sources[0], { model: await readTextFile(pruned) }, budget);
}

async function run(file: string, files: string[], options: VerifyOptions): Promise<void> {
  if (isModelFile(file)) throw new InputError("this is a model, and the certificate comes first", { file });
  if (files.length === 0 && options.define) throw new InputError("-D is data for a model, and no model is given");
  const budget = Budget.of(options.timeLimit);
  progressLine()({ done: 0, total: 0, message: "checking the certificate" });
  const [{ readText }, { parseCertificate }, { verifyAbout }, { formatVerification }, { needsNoInstance }] =
    await Promise.all([
      import("../../minizinc/text.js"),
      import("../../audit/certificate.js"),
      import("../../api/verification.js"),
      import("../../report/answers.js"),
      import("../../audit/all-data.js"),
    ]);
  const certificate = parseCertificate(await readText(file), file);
  const takesData = files.some((name) => /\.mzn$/i.test(name));
  const conjuncts = certificate.version === 1 ? undefined : certificate.conjuncts;
  const removesNothing = certificate.removed.length === 0 && !conjuncts;
  const isForAllData = needsNoInstance(certificate) && (!conjuncts || needsNoInstance(conjuncts.proof));
  const compared = removesNothing && (takesData ? files.filter(isModelFile) : files).length === 2;
  let sources: Source[] = [];
  let families: FamilyModel | undefined;
  let splitFamilies: FamilyModel | undefined;
  const hasData =
    options.define !== undefined || options.instances !== undefined || !files.every((name) => /\.mzn$/i.test(name));
  if (compared) sources = await loadPair(files, options, budget);
  else if (takesData && !hasData && options.pruned === undefined && isForAllData) {
    const { familiesOfFiles } = await import("../../minizinc/families/index.js");
    families = await familiesOfFiles(files, options.searchDir ?? [], budget);
    if (conjuncts) {
      const { splitFamiliesOfFiles } = await import("../../minizinc/source/split.js");
      splitFamilies = await splitFamiliesOfFiles(files, options.searchDir ?? [], conjuncts, budget);
    }
  } else if (files.length > 0) sources = [await load(files, { ...options, budget })];

  const shipped = options.pruned === undefined ? undefined : await loadShipped(options.pruned, sources, budget);
  const write = options.smtOut === undefined ? undefined : conditionWriter(options.smtOut, [file, ...files]);
  let conditions = 0;
  const onQuery =
    write &&
    ((smt: string): void => {
      write(smt);
      conditions++;
    });
  const result = await verifyAbout(certificate, sources, { budget, onQuery, families, splitFamilies, shipped });
  if (!result.accepted) process.exitCode = EXIT.no;
  if (options.json) return printJson(result);
  const exported = options.smtOut === undefined ? undefined : { folder: options.smtOut, conditions };
  print(formatVerification(result, { file, about: files, exported }, stdoutStyle()));
}

export function register(program: Command): void {
  const command = program
    .command("verify")
    .summary("check a certificate, without the prover")
    .description(
      "Check a certificate with the kernel, audit its hypotheses, and check that it is about the given files.",
    )
    .argument("<certificate>", "a file written by `analyze --certificate` or `compare --certificate`")
    .argument("[files...]", "the model and its data, or the two models that were compared")
    .addOption(defineOption())
    .addOption(instancesOption())
    .option("--pruned <file>", "also check that this file is the model without what the certificate removes")
    .option("--smt-out <folder>", "write each side condition as SMT-LIB 2; every one must be unsat")
    .addOption(timeLimitOption())
    .addOption(jsonOption())
    .action(run);
  withExamples(
    command,
    "propcert verify proof.json",
    "propcert verify proof.json model.mzn data.dzn",
    "propcert verify proof.json model.mzn data.dzn --pruned pruned.mzn",
    "propcert verify proof.json --smt-out conditions",
  );
}
