/**
 * The compiler reads and checks all of `globals.mzn` on every run, which is half of a small model's compile. A shorter
 * version of that file does as well if it has every definition of every name that anything else mentions: the model, its
 * data, and each file of the library that is read. Every call then has the same overloads to choose from.
 *
 * The output can still differ. The compiler forgets some common subexpressions when it collects its garbage, and it does
 * so at other moments when it has read less. So the shorter file serves only searches for witnesses, and only if the
 * model as it was written compiles to the same text with it.
 */
import { Budget } from "../../model/budget.js";
import { append } from "../../model/partition.js";
import { readLibrary } from "../compiler.js";
import type { TextFile } from "../text.js";
import type { Project } from "./project.js";

export const GLOBALS = "globals.mzn";
/** The compiler reads these unasked. */
const ALWAYS_READ: readonly string[] = ["stdlib.mzn", "solver_redefinitions.mzn"];

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|%.*|\/\*[\s\S]*?\*\//g;
const INCLUDE = /\binclude\s*"([^"]+)"/g;
const DEFINITION = /\b(?:(?:predicate|test|annotation)\s+|function\b[^=;]*?:\s*(?=[\w']+\s*\())'?(\w+)/g;
const DECLARATION = /^(enum \w+|opt bool: \w+;|\w+ = true;)/m;

/** The compiler looks for `p_reif` and `p_imp` where it finds `p`. */
const stem = (name: string): string => name.replace(/_(reif|imp)$/, "");

export interface LibraryFile {
  readonly code: string;
  readonly includes: readonly string[];
  readonly defines: readonly string[];
  /** It has items other than includes and functions, which take effect even if nothing mentions them. */
  readonly declares: boolean;
}

/** Patterns are much quicker than a parse. The library's version is pinned, and a test holds them against the parser. */
export function skim(text: string): LibraryFile {
  const code = text.replace(STRING_OR_COMMENT, (found) => (found.startsWith('"') ? found : " "));
  const [includes, defines] = [INCLUDE, DEFINITION].map((pattern) =>
    Array.from(code.matchAll(pattern), ([, name]) => name),
  );
  return { code, includes, defines, declares: DECLARATION.test(code) };
}

const skimmed: Map<string, LibraryFile> = new Map();

/** The text of a `globals.mzn` for a model with these texts, which includes these files of the library. */
export async function globalsFor(
  texts: readonly string[],
  includes: readonly string[],
  budget: Budget,
): Promise<string> {
  if (skimmed.size === 0) for (const [name, text] of await readLibrary(budget)) skimmed.set(name, skim(text));
  const all = new Set([GLOBALS]);
  const definers = new Map<string, string[]>();
  for (const name of all) {
    const file = skimmed.get(name);
    for (const included of file?.includes ?? []) all.add(included);
    for (const defined of file?.defines ?? []) append(definers, stem(defined), name);
  }
  const read = new Set([...ALWAYS_READ, ...includes, ...[...all].filter((name) => skimmed.get(name)?.declares)]);
  const addDefiners = (text: string): void => {
    for (const word of new Set(text.match(/[A-Za-z]\w*/g)))
      for (const name of definers.get(stem(word)) ?? []) read.add(name);
  };
  texts.forEach(addDefiners);
  for (const name of read) {
    const file = name === GLOBALS ? undefined : skimmed.get(name);
    for (const included of file?.includes ?? []) read.add(included);
    addDefiners(file?.code ?? "");
  }
  return [...all].flatMap((name) => (read.has(name) && name !== GLOBALS ? `include "${name}";\n` : [])).join("");
}

/** With fewer items, or with more characters of FlatZinc, the compile that checks the shorter file costs what it saves. */
const PAYS = { fewestItems: 5, longestOutput: 500_000 } as const;

/** FlatZinc without its comments and its declarations of predicates. */
const statementsOf = (flatZinc: string): string => flatZinc.replace(/^(%|predicate ).*\n/gm, "");

/** The shorter `globals.mzn` of a model with its data. It is made and checked when it is first wanted. */
export class ShortGlobals {
  private checked: Promise<string | undefined> | undefined;

  private constructor(private readonly check: (budget: Budget) => Promise<string | undefined>) {}

  /** `flatZinc` is the model as it was written, and `compile` makes that again with another `globals.mzn`. */
  static of(
    { files, items, library }: Project,
    data: readonly Pick<TextFile, "text">[],
    flatZinc: string,
    compile: (globals: string, budget: Budget) => Promise<string>,
  ): ShortGlobals | undefined {
    const includes = files.flatMap(({ outline }) => outline.includes.map(({ path }) => path));
    const pays = items.length >= PAYS.fewestItems && flatZinc.length <= PAYS.longestOutput;
    if (!pays || !includes.includes(GLOBALS) || Object.keys(library).length > 0) return undefined;
    const texts = [...files, ...data].map(({ text }) => text);
    return new ShortGlobals(async (budget) => {
      const globals = await globalsFor(texts, includes, budget);
      return statementsOf(await compile(globals, budget)) === statementsOf(flatZinc) ? globals : undefined;
    });
  }

  /** Undefined if the model compiles otherwise with it. */
  text(budget: Budget): Promise<string | undefined> {
    // The check serves every caller, so it does not end with the first one's work. Each waits as long as it may.
    this.checked ??= this.check(Budget.of()).catch(() => undefined);
    return budget.race(this.checked);
  }
}
