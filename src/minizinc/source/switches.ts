import type { Mark } from "../../model/source.js";
import { words } from "../syntax/walk.js";
import { splice } from "../text.js";
import type { Data } from "./compile.js";
import { assignmentsIn, itemsOf, libraryItemsOf } from "./inputs.js";
import type { Project } from "./project.js";

/** For each wrapper, the parameter that makes MiniZinc ignore it, and the other names by which a model depends on that. */
const SWITCHES: Readonly<Record<Mark, { readonly parameter: string; readonly readers: readonly string[] }>> = {
  redundant_constraint: {
    parameter: "mzn_ignore_redundant_constraints",
    readers: ["implied_constraint", "mzn_redundant_constraint", "mzn_check_ignore_redundant_constraints"],
  },
  symmetry_breaking_constraint: {
    parameter: "mzn_ignore_symmetry_breaking_constraints",
    readers: ["mzn_symmetry_breaking_constraint", "mzn_check_ignore_symmetry_breaking_constraints"],
  },
};

/** The wrappers that the model uses, and whose switch it leaves to the user. */
export function switchableMarks(project: Project, data: readonly Data[]): Mark[] {
  const items = itemsOf(project);
  const values = data.flatMap(assignmentsIn).flatMap(({ value }) => value ?? []);
  const used = new Set([...items, ...libraryItemsOf(project), ...values].flatMap((node) => [...words(node)]));
  return (Object.keys(SWITCHES) as Mark[]).filter((mark) => {
    const { parameter, readers } = SWITCHES[mark];
    const isSet = items.some((item) => item.kind === "assignment" && item.name === parameter);
    return !isSet && [mark, parameter, ...readers].some((name) => used.has(name));
  });
}

function isSwitchedOff(mark: Mark, data: readonly Data[]): boolean {
  return data.some((file) =>
    assignmentsIn(file).some(
      ({ name, value, end }) =>
        name === SWITCHES[mark].parameter &&
        (value ? value.kind === "bool" && value.value : /^"\s*:\s*true/.test(file.text.slice(end, end + 100))),
    ),
  );
}

/** Every choice of wrappers to ignore, the one that the data makes first. */
export function settingsOf(marks: readonly Mark[], data: readonly Data[]): Mark[][] {
  let settings: Mark[][] = [[]];
  for (const mark of marks) {
    const ignoring = settings.map((setting) => [...setting, mark]);
    settings = isSwitchedOff(mark, data) ? ignoring.concat(settings) : settings.concat(ignoring);
  }
  return settings;
}

/** The data with the switches of `marks` set so that just those in `ignoring` are ignored. Lines keep their numbers. */
export function withSwitches(data: readonly Data[], marks: readonly Mark[], ignoring: readonly Mark[]): Data[] {
  const parameters = new Set([...marks, ...ignoring].map((mark) => SWITCHES[mark].parameter));
  const unset = data.map((file) => {
    const edits = assignmentsIn(file)
      .filter(({ name }) => parameters.has(name))
      // MiniZinc passes over a key of JSON that starts with an underscore.
      .map(({ start, end }) =>
        file.format === "json"
          ? { start, end: start, text: "_" }
          : { start, end, text: file.text.slice(start, end).replace(/[^\r\n]/g, " ") },
      );
    return edits.length > 0 ? { ...file, text: splice(file.text, edits) } : file;
  });
  const set = ignoring.map(
    (mark): Data => ({ path: "-D", text: `${SWITCHES[mark].parameter} = true;`, format: "dzn" }),
  );
  return [...unset, ...set];
}
