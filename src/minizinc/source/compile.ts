import { canonical } from "../../catalogue/index.js";
import type { Budget } from "../../model/budget.js";
import { InputError, orInputError, Unfinished } from "../../model/errors.js";
import { hashOf } from "../../model/memory.js";
import type { Constraint, Goal, Model, Output } from "../../model/model.js";
import { type Outcome, runMiniZinc, SOLVER_LIBRARY, WORKING_FOLDER } from "../compiler.js";
import { Naming } from "../flatzinc/naming.js";
import { parseText } from "../flatzinc/parse-text.js";
import { runInstalled } from "../installed.js";
import { finishWithin, isPause, type Steps } from "../steps.js";
import { withLineFeeds } from "../syntax/lexer.js";
import { locator } from "../text.js";
import { attribute } from "./attribute.js";
import { blame } from "./blame.js";
import { failure, type Relocate } from "./diagnostics.js";
import { editedFiles, type LibraryEdit, TAG } from "./edit.js";
import { GLOBALS, ShortGlobals } from "./globals.js";
import { answer, type Declared, declaredVariables, isRollCall, rollCall, type Type } from "./names.js";
import type { Project } from "./project.js";
import { hashOfWords, unfitForProofs } from "./recall.js";

/** Data for the model: a file, or the text of a `-D`. */
export interface Data {
  readonly path: string;
  readonly text: string;
  readonly format: "dzn" | "json";
}

const ROLL_CALL = "propcert-names.mzn";
const QUESTIONS = "propcert-values.mzn";
const OUTPUT = "propcert-flat.fzn";
const PRINTING = "propcert-output.ozn";
/** The compiler has one `true`. If an item is just that, it prints the item's annotations wherever `true` occurs. */
const TAGGED_LITERAL: RegExp = new RegExp(
  `\\b(true|false)(?::: (?:mzn_constraint_name\\("${TAG}\\d+"\\)|domain\\w*))+`,
  "g",
);

const ANNOTATIONS = "propcert-annotations.mzn";
const SOLVER_FOLDER = "propcert-solver";
const USER_FOLDER = "propcert-library";
const GLOBALS_FOLDER = "propcert-globals";

function inFolder(folder: string, files: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
}

/** Compiles a project, with its data, as `minizinc -c --solver gecode` would. */
export class Compilation {
  private readonly declared: readonly Declared[];
  private readonly data: ReadonlyMap<string, Data>;
  private rollCall: string | undefined;
  private hash: string | undefined;
  private shortGlobals: ShortGlobals | undefined;

  constructor(
    private readonly project: Project,
    data: readonly Data[],
    /** The path of an installed MiniZinc, to be used in place of the embedded one. */
    private readonly minizinc?: string,
  ) {
    this.declared = declaredVariables(project.files);
    this.data = new Map(data.map((file, i) => [`propcert-data-${i}.${file.format}`, file]));
  }

  async flatten(edit: LibraryEdit, budget: Budget): Promise<Model> {
    const edited = editedFiles(this.project, edit);
    const replaced = inFolder(SOLVER_FOLDER, edit.libraryFiles ?? {});
    const isPlain = Object.keys(replaced).length === 0 && !edit.pieces;
    // An installed compiler, or its library, may change between two runs.
    const memory = this.minizinc === undefined ? budget.memory : undefined;
    const key = memory && (["flatzinc", this.contentKey, Object.values(edited).map(hashOfWords), replaced] as const);
    const known = key && edit.mayRecall ? memory.recall(key) : undefined;
    const recalled = typeof known === "string" ? await orInputError(this.read(known, budget)) : undefined;
    if (recalled && !(recalled instanceof InputError)) {
      unfitForProofs.add(recalled);
      return recalled;
    }
    const globals = isPlain && edit.forWitness ? await this.shortGlobals?.text(budget) : undefined;
    const flatZinc = await this.compile(edited, replaced, globals, budget);
    if (key && memory.recall(key) !== flatZinc) memory.remember(key, flatZinc);
    if (isPlain && !edit.without?.length && !edit.strengthen?.length && this.minizinc === undefined) {
      const again = (text: string, time: Budget): Promise<string> => this.compile(edited, {}, text, time);
      this.shortGlobals ??= ShortGlobals.of(this.project, [...this.data.values()], flatZinc, again);
    }
    const model = await this.read(flatZinc, budget);
    if (globals !== undefined) unfitForProofs.add(model);
    return model;
  }

  /** `replaced` are files of the solver's library, and `globals` is a text in place of `globals.mzn`. */
  private async compile(
    models: Record<string, string>,
    replaced: Record<string, string>,
    globals: string | undefined,
    budget: Budget,
  ): Promise<string> {
    this.rollCall ??= rollCall(this.declared, await this.types(budget), this.minizinc === undefined);
    const args = ["-c", "--fzn", OUTPUT, "--no-output-ozn", "--output-mode", "dzn", ROLL_CALL];
    const files: Record<string, string> = { ...models, ...replaced, [ROLL_CALL]: this.rollCall };
    // The solver's library is searched before any other folder, so the files that replace some of it take its place.
    if (Object.keys(replaced).length > 0) args.push("-G", `${WORKING_FOLDER}/${SOLVER_FOLDER}`, "-I", SOLVER_LIBRARY);
    if (globals !== undefined) {
      files[`${GLOBALS_FOLDER}/${GLOBALS}`] = globals;
      args.push("-I", GLOBALS_FOLDER);
    }
    return (await this.run(files, args, budget)).outputFiles[OUTPUT] ?? "";
  }

  /** A hash of all that the compiler is given besides the model files. */
  get contentKey(): string {
    if (this.hash !== undefined) return this.hash;
    const { library, roots } = this.project;
    const data = Array.from(this.data.values(), ({ text, format }) => (format === "dzn" ? hashOfWords(text) : text));
    this.hash = hashOf([library, roots.length, data]);
    return this.hash;
  }

  private async read(flatZinc: string, budget: Budget): Promise<Model> {
    const file = this.project.files[0].path;
    try {
      return await finishWithin(toModel(flatZinc.replace(TAGGED_LITERAL, "$1"), file), budget);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`once it is compiled, ${error.reason}`, { file }) : error;
    }
  }

  /** The FlatZinc of a plain run, and the .ozn that prints its solutions. `more` are further files to compile. */
  async withOutput(
    rewrite: (model: string) => string,
    more: Readonly<Record<string, string>>,
    budget: Budget,
  ): Promise<{ flatZinc: string; output: string }> {
    const models = Object.entries(editedFiles(this.project, {})).map(([alias, text]) => [alias, rewrite(text)]);
    const args = ["-c", "--fzn", OUTPUT, "--ozn", PRINTING, ...Object.keys(more)];
    const { outputFiles } = await this.run({ ...Object.fromEntries(models), ...more }, args, budget);
    return { flatZinc: outputFiles[OUTPUT] ?? "", output: outputFiles[PRINTING] ?? "" };
  }

  /**
   * The values of MiniZinc expressions of type string, with this data and none of the constraint items.
   * `helpers` are functions that the expressions may call.
   */
  async evaluate(expressions: readonly string[], helpers: string, budget: Budget): Promise<string[]> {
    const traces = expressions.map((text, i) => `constraint trace_stdout("${TAG}${i}:" ++ (${text}));`);
    const files = {
      ...editedFiles(this.project, { without: [...this.project.items.keys()] }),
      [QUESTIONS]: helpers + traces.join("\n"),
    };
    const { stdout } = await this.run(files, ["-c", "--fzn", OUTPUT, "--no-output-ozn", QUESTIONS], budget);
    const answers = new Map<number, string>();
    for (const line of stdout.split("\n").filter((text) => text.startsWith('{"type": "trace"'))) {
      const [, index, value] = new RegExp(`^${TAG}(\\d+):(.*)$`, "s").exec(JSON.parse(line).message) ?? [];
      if (value !== undefined) answers.set(Number(index), value);
    }
    if (answers.size < expressions.length) throw new Unfinished("the compiler did not give the values of the data");
    return expressions.map((_, i) => answers.get(i) as string);
  }

  private async types(budget: Budget): Promise<Record<string, Type>> {
    if (!this.declared.some(({ structured }) => structured)) return {};
    const { stdout } = await this.run(editedFiles(this.project, {}), ["--model-types-only"], budget);
    // The listing takes several lines, and warnings, one to a line, may come before it and after it.
    return JSON.parse(stdout.replace(/^\{"type": .*$/gm, "")).var_types.vars;
  }

  private async run(models: Record<string, string>, options: string[], budget: Budget): Promise<Outcome> {
    const { minizinc, project } = this;
    const inputs = [...project.roots.map(({ alias }) => alias), ...this.data.keys()];
    const library = inFolder(USER_FOLDER, project.library);
    const searched = Object.keys(library).length > 0 ? ["-I", USER_FOLDER] : [];
    if (project.gecodeAnnotations !== "" && minizinc === undefined) {
      library[ANNOTATIONS] = project.gecodeAnnotations;
      inputs.push(ANNOTATIONS);
    }
    const compile = (files: Record<string, string>, more: string[]): Promise<Outcome> => {
      const args = ["--solver", "gecode", "--json-stream", ...inputs, ...more, ...searched];
      const job = { files: { ...library, ...files }, args, outputFiles: [OUTPUT, PRINTING] };
      if (minizinc !== undefined) return runInstalled(minizinc, job, budget);
      return runMiniZinc({ ...job, args: ["--disable-warnings", ...args] }, budget);
    };
    const files = { ...models };
    for (const [alias, { text, format }] of this.data)
      files[alias] = format === "json" ? text.replace(/\r(?!\n)/g, "\n") : withLineFeeds(text);
    const outcome = await compile(files, options);
    if (outcome.code === 0) return outcome;

    const relocate = this.relocator(models);
    const explain = (failed: Outcome): Error => failure(failed, files, relocate, this.project.files[0].path);
    const error = explain(outcome);
    if (!(error instanceof InputError && error.location?.line === undefined && /^type error/.test(error.reason)))
      throw error;
    const culprit = await blame(files, async (fewer) => {
      return explain(await compile(fewer, ["--model-interface-only"])).message === error.message;
    });
    if (!culprit) throw error;
    throw new InputError(`${error.reason}, in the value of '${culprit.name}'`, relocate(culprit.alias, culprit.line));
  }

  private relocator(models: Record<string, string>): Relocate {
    return (alias, line, column) => {
      const declared = alias === ROLL_CALL ? this.declared[(line ?? 0) - 2] : undefined;
      if (declared) return { file: declared.file.path, line: locator(declared.file.text)(declared.start).line };
      const file = this.project.files.find((candidate) => candidate.alias === alias) ?? this.data.get(alias);
      if (!file || !line || file.path === "-D") return file && { file: file.path };
      // An edit moves the rest of its line, so a column after one is counted from the end of the line.
      const [own, compiled] = [withLineFeeds(file.text), models[alias]].map((text) => text?.split("\n")[line - 1]);
      if (own === undefined || !column) return { file: file.path, line };
      const rest = compiled?.slice(column - 1);
      if (compiled === undefined || own.startsWith(compiled.slice(0, column))) return { file: file.path, line, column };
      return { file: file.path, line, column: rest && own.endsWith(rest) ? own.length - rest.length + 1 : undefined };
    };
  }
}

function* toModel(flatZinc: string, file: string): Steps<Model> {
  const flat = yield* parseText(flatZinc, file);
  const naming = new Naming(flat.ids, flat.domains);
  const constraints: Constraint[] = [...flat.implicit];
  const outputs: Output[] = [];
  const globals = new Set<string>();
  for (const [count, { constraint, label }] of flat.statements.entries()) {
    if (isPause(count)) yield;
    if (label?.startsWith(TAG)) constraint.item = Number(label.slice(TAG.length));
    // Whether the compiler notices that an item posts one global twice depends on when it collects its garbage.
    const isGlobal = /^(gecode|fzn)_/.test(constraint.predicate);
    if (isGlobal && globals.size === globals.add(JSON.stringify(constraint)).size) continue;
    if (isRollCall(constraint)) outputs.push(...answer(constraint, naming));
    else constraints.push(canonical(constraint));
  }
  const variables = naming.variables();
  const goal = flat.goal as Goal;
  return { variables, constraints: attribute(constraints, variables, goal), goal, outputs };
}
