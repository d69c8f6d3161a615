import { resolve, sep } from "node:path";
import { InputError } from "../../model/errors.js";
import { conclusions } from "../../report/explain.js";
import { formatForIde } from "../../report/html/ide.js";
import { plainWords } from "../../report/notation.js";
import { printable } from "../../report/style.js";
import { formatItems } from "../../report/terminal.js";
import { EXIT, print, stdoutStyle } from "../shared.js";
import { type VerdictOptions, verdictsOn } from "../verdicts.js";

export interface IdeOptions extends VerdictOptions {
  readonly cmdlineData?: string[];
  readonly seconds: number;
  readonly jsonStream?: boolean;
  readonly outputHtml?: boolean;
}

const fullPath = (file: string): string => resolve(file).replaceAll(sep, "/");

/** An error in MiniZinc's stream of messages, of which the IDE makes a link to the place. */
function errorMessage({ reason, location }: InputError): object {
  const { file = "-D", line = 1, column = 1 } = location ?? {};
  const place = { filename: fullPath(file), firstLine: line, firstColumn: column, lastLine: line, lastColumn: column };
  return { type: "error", what: "error", ...(file !== "-D" && { location: place }), message: reason };
}

async function analyse(files: readonly string[], options: IdeOptions): Promise<string> {
  const define = [...(options.define ?? []), ...(options.cmdlineData ?? [])];
  const { report, context } = await verdictsOn(files, { ...options, define, timeLimit: options.seconds });
  if (!options.jsonStream && !options.outputHtml) {
    const items = formatItems(report.failsAtRoot ? [] : report.constraints, report, context, stdoutStyle());
    const summary = [...conclusions(report), ...report.notes.map((note) => `note: ${plainWords(note, context)}`)];
    return [...items, printable(summary.join("\n"))].join("\n\n");
  }
  const html = formatForIde(report, context, fullPath);
  if (!options.jsonStream) return `%%%mzn-html-start\n${html}%%%mzn-html-end`;
  // The IDE renders HTML only from a solution's section of that name.
  return JSON.stringify({ type: "solution", output: { html }, sections: ["html"] });
}

export async function runForIde(files: readonly string[], options: IdeOptions): Promise<void> {
  try {
    print(await analyse(files, options));
  } catch (error) {
    if (!(error instanceof InputError && options.jsonStream)) throw error;
    print(JSON.stringify(errorMessage(error)));
    process.exitCode = EXIT.badInput;
  }
}
