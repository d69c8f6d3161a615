import { identifier } from "../../minizinc/text.js";
import type { Change } from "../change.js";
import type { Channel, Side } from "./channels.js";
import { at, type ModelText } from "./syntax.js";

/**
 * The global that says the same as a channel between two covered sides, by their forms in the order of its arguments.
 * `link_set_to_booleans` is not among them, since Gecode's accepts non-solutions.
 */
const GLOBALS: Readonly<Record<string, string>> = {
  "value value": "inverse",
  "value member": "int_set_channel",
};

/** Gecode's channels take only index sets that are ranges and start at 0 or more, or for sets, at 1 or more. */
function startsHighEnough(text: ModelText, { variable, form }: Side): boolean {
  const range = form === "member" ? /^[1-9]\d*\.\./ : /^\d+\.\./;
  return text.indexTypes(variable).every((type) => {
    const key = text.typeKey(variable, type) ?? "";
    return range.test(key) || text.items.some(({ node }) => node.kind === "enum" && node.name === key);
  });
}

function callFor(
  text: ModelText,
  a: Side,
  b: Side,
): { name: string; call: (annotation: string) => string } | undefined {
  const name = GLOBALS[`${a.form} ${b.form}`];
  const isMirrored = a.names?.length === 2 && a.names[0] === b.names?.[1];
  if (!name || !isMirrored || a.variable === b.variable || text.defines(name)) return undefined;
  if (![a, b].every((side) => startsHighEnough(text, side))) return undefined;
  const [x, y] = [a, b].map(({ variable }) => identifier(variable));
  // Some libraries stop at an empty array, or at arrays of two lengths, where the channel is just true or false.
  const fallback = name === "inverse" ? `length(${x}) = length(${y})` : "true";
  const condition = `length(${x}) > 0 /\\ ${name === "inverse" ? fallback : `length(${y}) > 0`}`;
  return { name, call: (annotation) => `if ${condition} then ${name}(${x}, ${y})${annotation} else ${fallback} endif` };
}

/** The annotations that each global is tried with. Unannotated, `inverse` has another strength in each release of Gecode. */
function strengthsOf(name: string): { annotation: string; needsDistinctCells?: boolean }[] {
  return name === "inverse"
    ? [{ annotation: " :: bounds_propagation" }, { annotation: " :: domain_propagation", needsDistinctCells: true }]
    : [{ annotation: "" }];
}

/** Changes that write a reified channel as its global. */
export function globalsOf(text: ModelText, channels: readonly Channel[]): Change[] {
  if (text.readsDomains("constraint", "solve")) return [];
  if (text.defines("bounds_propagation") || text.defines("domain_propagation")) return [];
  return channels.flatMap(({ item, file, sides: [left, right] }): Change[] => {
    const found = left?.isCovered && right?.isCovered && (callFor(text, left, right) ?? callFor(text, right, left));
    if (!found) return [];
    const { syntax, item: named } = text.project.items[item];
    return strengthsOf(found.name).map(({ annotation, needsDistinctCells }) => ({
      kind: "global",
      description: `write ${named.name} as ${found.name}${annotation}`,
      edits: [{ ...at(file, syntax.expression), text: found.call(annotation) }],
      claims: [at(file, syntax)],
      includes: [`${found.name}.mzn`],
      needsDistinctCells,
    }));
  });
}
