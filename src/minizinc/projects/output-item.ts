import type { Budget } from "../../model/budget.js";
import { InputError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { runMiniZinc } from "../compiler.js";
import { readingFlatZinc } from "../flatzinc/read.js";
import type { Compilations } from "../source/compilations.js";
import { finishWithin } from "../steps.js";
import { withLineFeeds } from "../syntax/lexer.js";
import { parse } from "../syntax/parse.js";
import { walk } from "../syntax/walk.js";
import { readText, type Span, splice } from "../text.js";

/** A flat model, and the way from its solutions to what the model's `output` item prints for them. */
export interface PrintingModel {
  readonly model: Model;
  /** Takes solutions as a FlatZinc solver prints them, without their separators. */
  format(solutions: readonly string[], budget: Budget): Promise<string[]>;
}

/** A line of MiniZinc's stream of JSON messages. */
interface Message {
  readonly type: string;
  readonly message?: string;
  readonly output?: Readonly<Record<string, unknown>>;
  readonly sections?: readonly string[];
}

/** `"a\(e)"` as `("a" ++ show(e) ++ "")`. They mean the same, but in a .ozn file only the second names an enum's values. */
function withExplicitShow(model: string): string {
  if (!model.includes("\\(")) return model;
  const items = parse(model, "").filter(({ kind }) => kind !== "constraint" && kind !== "solve");
  const nodes = items.flatMap((item) => [...walk(item)]);
  const annotations = new Set<unknown>(nodes.flatMap((node) => ("annotations" in node ? node.annotations : [])));
  const edit = (start: number, length: number, text: string): Span & { text: string } => ({
    start,
    end: start + length,
    text,
  });
  const edits = nodes.flatMap((node) => {
    if (node.kind !== "string" || node.interpolated.length === 0 || annotations.has(node)) return [];
    const inner = node.interpolated.flatMap(({ start, end }) => [
      edit(model.lastIndexOf("\\(", start - 1), 2, '" ++ show('),
      edit(model.indexOf(")", end), 1, ') ++ "'),
    ]);
    return [edit(node.start, 0, "("), ...inner, edit(node.end, 0, ")")];
  });
  return splice(model, edits);
}

function textOf({ output = {}, sections = [] }: Message): string {
  const parts = sections.includes("raw") ? [output.raw] : sections.map((section) => output[section]);
  const text = parts.map((part) => (typeof part === "string" ? part : JSON.stringify(part))).join("");
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}

/** Compiles the model as a plain run does. A solution checker among `files` reports on each solution. */
export async function withOutputItem(
  compilations: Compilations,
  files: readonly string[],
  budget: Budget,
): Promise<PrintingModel> {
  const file = compilations.project.files[0].path;
  const checker = files.find((path) => /\.mzc\.mzn$/i.test(path));
  const more: Record<string, string> = checker
    ? { "checker.mzc.mzn": withLineFeeds(await readText(checker), checker) }
    : {};
  const compiled = await compilations.of(compilations.scenarios[0]).withOutput(withExplicitShow, more, budget);
  if (checker && compiled.output.includes("mzn_check_enum_var")) {
    const reason = "MiniZinc loses the enums that this checker needs when it prints another solver's solutions";
    throw new InputError(`${reason}; solve without the checker`, { file: checker });
  }
  const { model } = await finishWithin(readingFlatZinc(compiled.flatZinc, file), budget);
  const format = async (solutions: readonly string[], time: Budget): Promise<string[]> => {
    const { code, stdout, stderr } = await runMiniZinc(
      {
        files: { "model.ozn": compiled.output },
        args: ["--ozn-file", "model.ozn", "--non-unique", "--json-stream"],
        stdin: solutions.map((text) => `${text}----------\n`).join(""),
      },
      time,
    );
    const messages = stdout.split("\n").flatMap((line): Message[] => (line.startsWith("{") ? [JSON.parse(line)] : []));
    const texts: string[] = [];
    let report = "";
    for (const message of messages) {
      if (message.type === "checker")
        report = `% Solution checker report:\n${textOf(message).replace(/^(?=.)/gm, "% ")}`;
      if (message.type === "solution") texts.push(report + textOf(message));
    }
    if (code === 0 && texts.length === solutions.length) return texts;
    const cause = messages.find(({ type }) => type === "error")?.message ?? stderr.trim().split("\n")[0];
    throw new InputError(`the output item cannot be printed: ${cause}`, { file });
  };
  return { model, format };
}
