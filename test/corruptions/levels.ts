// Propagation by enumeration, at each level of docs/certificates.md. A cell is an integer variable or one element of a
// set, and `box` lists the values of each of a part's cells. `isSolution` takes a value for each.

function tuplesOf(box) {
  return box.reduce((heads, values) => heads.flatMap((head) => values.map((value) => [...head, value])), [[]]);
}

const filled = (values) => Array.from({ length: values.at(-1) - values[0] + 1 }, (_, i) => values[0] + i);

/** Keeps the values that have a support in `wider`, and with `boundsOnly` all between them. */
function supported(box, wider, isSolution, boundsOnly) {
  const solutions = tuplesOf(wider).filter(isSolution);
  const narrowed = box.map((values, i) => {
    const kept = values.filter((value) => solutions.some((solution) => solution[i] === value));
    return boundsOnly ? values.filter((value) => kept[0] <= value && value <= kept.at(-1)) : kept;
  });
  return solutions.length > 0 && narrowed.every((values) => values.length > 0) ? narrowed : undefined;
}

const domain = (box, { isSolution }) => supported(box, box, isSolution, false);
const boundsZ = (box, { isSolution }) => supported(box, box.map(filled), isSolution, true);

const wakingAt = (mostUnfixed) => (box, part) =>
  new Set(part.variableOfCell.filter((_, i) => box[i].length > 1)).size > mostUnfixed ? box : domain(box, part);

/** Each gives the box after one round of pruning, or undefined for failure. */
export const LEVELS = {
  domain,
  boundsD: (box, { isSolution }) => supported(box, box, isSolution, true),
  boundsZ,
  // A linear equation has real supports just if its two inequalities have integer ones. Elsewhere this is `boundsZ`.
  boundsR: (box, part) => (part.halves ?? [part]).reduce((left, half) => left && boundsZ(left, half), box),
  forward: wakingAt(1),
  check: wakingAt(0),
};
