import { inLibrary } from "../minizinc/compiler.js";
import type { LibraryEdit } from "../minizinc/source/edit.js";
import { Lexer } from "../minizinc/syntax/lexer.js";
import type { Budget } from "../model/budget.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { cached } from "../model/partition.js";
import type { Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import { solverOf } from "./index.js";
import type { Library, SourceText } from "./solver.js";

const texts = new WeakMap<Source["files"], SourceText>();

/** What the model's files mention. Undefined unless the embedded compiler makes its flat model. */
export function textOf(source: Source): SourceText | undefined {
  if (!source.compiled || source.minizinc !== undefined) return undefined;
  return cached(texts, source.files, () => {
    const [identifiers, includes] = [new Set<string>(), new Set<string>()];
    for (const [file, text] of source.files) {
      const lexer = new Lexer(text, file);
      for (let token = lexer.next(), previous = token; token.kind !== "end"; previous = token, token = lexer.next()) {
        if (token.kind === "name" || token.kind === "infix") identifiers.add(token.text);
        const isInclude = token.kind === "string" && previous.kind === "symbol" && previous.text === "include";
        if (isInclude && inLibrary(token.text.slice(1, -1))) includes.add(token.text.slice(1, -1));
      }
    }
    return { identifiers, includes };
  });
}

/**
 * The source with further scenarios: each of its own with each library of the profile that may matter to it.
 * A scenario is compiled only when it is asked for. An installed compiler brings its own library, and gets no others.
 */
export async function withLibraries(source: Source, profile: Profile, budget: Budget): Promise<Source> {
  const { libraries } = solverOf(profile);
  const text = libraries.length > 0 ? textOf(source) : undefined;
  if (!text) return source;
  const whole = await source.flatten({}, budget);
  const further = libraries
    .filter((library) => library.matters(text, whole))
    .flatMap(({ name }) => source.scenarios.map((scenario) => ({ ...scenario, library: name })));
  const rewritten = new Map<Library, WeakMap<Model, Model>>();
  return {
    ...source,
    scenarios: [...source.scenarios, ...further],
    async flatten(edit, time) {
      const { library: name, ...plain } = edit.scenario ?? {};
      if (name === undefined) return source.flatten(edit, time);
      const library = libraries.find((known) => known.name === name);
      if (!library) throw new InputError(`the profile ${profile} has no library ${name}`);
      const libraryFiles = library.files(text);
      const own: LibraryEdit =
        Object.keys(libraryFiles).length > 0 ? { ...edit, libraryFiles } : { ...edit, scenario: plain };
      const model = await source.flatten(own, time);
      return cached(
        cached(rewritten, library, () => new WeakMap()),
        model,
        () => library.rewrite?.(model) ?? model,
      );
    },
  };
}
