import { canonical } from "../../catalogue/index.js";
import type { Budget } from "../../model/budget.js";
import { InputError, orInputError, Unfinished } from "../../model/errors.js";
import { hashOf } from "../../model/memory.js";
import type { Constraint, Goal, Model, Output } from "../../model/model.js";
import { groupBy } from "../../model/partition.js";
import type { Edit } from "../../model/source.js";
import { type Outcome, runMiniZinc, SOLVER_LIBRARY, WORKING_FOLDER } from "../compiler.js";
import { Naming } from "../flatzinc/naming.js";
import { parseText } from "../flatzinc/parse-text.js";
import { runInstalled } from "../installed.js";
import { finishWithin, isPause, type Steps } from "../steps.js";
import { withLineFeeds } from "../syntax/lexer.js";
import { locator, type Span, splice } from "../text.js";
import { attribute } from "./attribute.js";
import { blame } from "./blame.js";
import { failure, type Relocate } from "./diagnostics.js";
import { GLOBALS, globalsFor } from "./globals.js";
import { answer, type Declared, declaredVariables, isRollCall, rollCall, type Type } from "./names.js";
import type { Project } from "./project.js";
import { hashOfWords, recalledModels } from "./recall.js";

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
const TAG = "propcert item ";
/** The compiler has one `true`. If an item is just that, it prints the item's annotations wherever `true` occurs. */
const TAGGED_LITERAL: RegExp = new RegExp(
  `\\b(true|false)(?::: (?:mzn_constraint_name\\("${TAG}\\d+"\\)|domain\\w*))+`,
  "g",
);

const ANNOTATIONS = "propcert-annotations.mzn";
const SOLVER_FOLDER = "propcert-solver";
const USER_FOLDER = "propcert-library";
const GLOBALS_FOLDER = "propcert-globals";

/** A whole item, by its index, or one of its conjuncts. */
export interface Piece {
  readonly item: number;
  readonly conjunct?: Span;
}

export interface LibraryEdit extends Edit {
  /** Files that replace some of the embedded solver library, or are added to it. */
  readonly libraryFiles?: Readonly<Record<string, string>>;
  /** What the indices of the edit and of the flat constraints stand for, if not the items. Other items are left out. */
  readonly pieces?: readonly Piece[];
  /** Without this, the flat constraints of all the conjuncts of an item carry the index of the first. */
  readonly labelsConjuncts?: boolean;
}

function inFolder(folder: string, files: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
}

/** Compiles a project, with its data, as `minizinc -c --solver gecode` would. */
export class Compilation {
  private readonly declared: readonly Declared[];
  private readonly data: ReadonlyMap<string, Data>;
  private rollCall: string | undefined;
  private hash: string | undefined;
  private globals: string | undefined;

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
    this.rollCall ??= rollCall(this.declared, await this.types(budget), this.minizinc === undefined);
    const args = ["-c", "--fzn", OUTPUT, "--no-output-ozn", "--output-mode", "dzn", ROLL_CALL];
    const replaced = inFolder(SOLVER_FOLDER, edit.libraryFiles ?? {});
    // The solver's library is searched before any other folder, so the files that replace some of it take its place.
    if (Object.keys(replaced).length > 0) args.push("-G", `${WORKING_FOLDER}/${SOLVER_FOLDER}`, "-I", SOLVER_LIBRARY);
    const edited = this.edited(edit);
    const files = { ...edited, ...replaced, [ROLL_CALL]: this.rollCall };
    // An installed compiler, or its library, may change between two runs.
    const memory = this.minizinc === undefined ? budget.memory : undefined;
    const key = memory && (["flatzinc", this.contentKey, Object.values(edited).map(hashOfWords), replaced] as const);
    const known = key && edit.mayRecall ? memory.recall(key) : undefined;
    const recalled = typeof known === "string" ? await orInputError(this.read(known, budget)) : undefined;
    if (recalled && !(recalled instanceof InputError)) {
      recalledModels.add(recalled);
      return recalled;
    }
    // The model as it was written, which every proof starts from, is compiled with the whole library.
    const isEdited = edit.without?.length || edit.strengthen?.length || edit.pieces;
    const globals = isEdited && Object.keys(replaced).length === 0 ? await this.shorterGlobals(budget) : undefined;
    const flatZinc = (await this.run(files, args, budget, globals)).outputFiles[OUTPUT] ?? "";
    if (key && memory.recall(key) !== flatZinc) memory.remember(key, flatZinc);
    return this.read(flatZinc, budget);
  }

  /** What may stand in for `globals.mzn`, if the model includes the embedded library's own. */
  private async shorterGlobals(budget: Budget): Promise<string | undefined> {
    const { files, library } = this.project;
    const includes = files.flatMap(({ outline }) => outline.includes.map(({ path }) => path));
    if (this.minizinc !== undefined || Object.keys(library).length > 0 || !includes.includes(GLOBALS)) return undefined;
    const texts = [...files, ...this.data.values()].map(({ text }) => text);
    this.globals ??= await globalsFor(texts, includes, budget);
    return this.globals;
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
    const models = Object.entries(this.edited({})).map(([alias, text]) => [alias, rewrite(text)]);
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
      ...this.edited({ without: [...this.project.items.keys()] }),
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
    const { stdout } = await this.run(this.edited({}), ["--model-types-only"], budget);
    // The listing takes several lines, and warnings, one to a line, may come before it and after it.
    return JSON.parse(stdout.replace(/^\{"type": .*$/gm, "")).var_types.vars;
  }

  private async run(
    models: Record<string, string>,
    options: string[],
    budget: Budget,
    globals?: string,
  ): Promise<Outcome> {
    const { minizinc, project } = this;
    const inputs = [...project.roots.map(({ alias }) => alias), ...this.data.keys()];
    const library = inFolder(USER_FOLDER, project.library);
    const searched = Object.keys(library).length > 0 ? ["-I", USER_FOLDER] : [];
    if (globals !== undefined) {
      library[`${GLOBALS_FOLDER}/${GLOBALS}`] = globals;
      searched.push("-I", GLOBALS_FOLDER);
    }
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

  /** The model files as the compiler gets them. Every line keeps its number. */
  private edited(edit: LibraryEdit): Record<string, string> {
    const { items, files } = this.project;
    const { pieces = items.map((_, item): Piece => ({ item })), labelsConjuncts } = edit;
    const [gone, strong] = [new Set(edit.without), new Set(edit.strengthen)];
    const changes = new Map(
      files.map((file) => [
        file,
        file.links.map((link): Span & { text: string } => ({ ...link.literal, text: `"${link.target.alias}"` })),
      ]),
    );
    const piecesByItem = groupBy(pieces.keys(), (index) => pieces[index].item);
    for (const [item, { file, syntax }] of items.entries()) {
      const replace = ({ start, end }: Span, text: string): void => {
        const lineEnds = withLineFeeds(file.text.slice(start, end)).replace(/[^\n]+/g, "");
        changes.get(file)?.push({ start, end, text: ` ${text}${lineEnds} ` });
      };
      const annotate = ({ start, end }: Span, annotation: string): void => {
        replace({ start, end: start }, "(");
        replace({ start: end, end }, `) :: ${annotation}`);
      };
      const own = piecesByItem.get(item) ?? [];
      if (own.every((index) => gone.has(index) && !pieces[index].conjunct)) {
        replace(syntax, "");
        continue;
      }
      const labelsOwn = labelsConjuncts && pieces[own[0]].conjunct;
      replace(syntax.label, labelsOwn ? "" : `:: "${TAG}${own[0]}"`);
      for (const index of own) {
        const { conjunct = syntax.expression } = pieces[index];
        const annotations = [
          ...(labelsOwn ? [`mzn_constraint_name("${TAG}${index}")`] : []),
          ...(strong.has(index) ? ["domain_propagation"] : []),
        ];
        if (gone.has(index)) replace(conjunct, "true");
        else if (annotations.length > 0) annotate(conjunct, annotations.join(" :: "));
      }
    }
    return Object.fromEntries(
      [...changes].map(([file, edits]) => [file.alias, withLineFeeds(splice(file.text, edits))]),
    );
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
