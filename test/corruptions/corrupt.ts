// Changes a certificate at random, in ways that mostly keep to its syntax.

/** The part of the proof that a path leads into, or undefined if the kernel does not read it. */
function areaOf(path) {
  if (/^\.(domains|propagators|shapes)|(before|after)\.(variables|constraints)/.test(path)) return "hypotheses";
  if (/\.normalisation\./.test(path)) return "normalisation";
  if (/^\.(lemmas|ruleSets)/.test(path)) return "lemmas";
  if (/^\.derivations\.#\.steps/.test(path)) return "steps";
  return /^\.claim|\.match/.test(path) ? "match" : undefined;
}

const INTERCHANGEABLE = [
  ["equivalent", "stronger"],
  ["int", "bool"],
  ["=", "!=", "<=", ">=", "in", "notin"],
  ["remove", "add", "narrow", "widen"],
  ["eq", "le", "times", "div", "mod", "min", "max", "distinct", "and", "or", "element"],
  ["not", "abs", "and"],
];
const FLOORS = ["domain", "boundsD", "boundsZ", "boundsR", "forward", "check"];
const CEILINGS = ["domain", "boundsD", "boundsZ", "boundsR", "none"];
const TAGS = ["rule", "kind"];
const PAIRS = /(values|lower|upper|ranges|match|links|views|reaches|derived|definitions|#\.domains)\.#$/;

const isAtom = (value) => Array.isArray(value) && typeof value[1] === "string" && typeof value[0] === "number";
const isTuple = (value, role) => isAtom(value) || PAIRS.test(role);

/** Every place in the value. Places have one `role` if their paths differ only in positions in lists, or in the model. */
function placesIn(value, keys = [], path = "", places = []) {
  for (const [key, child] of Object.entries(value)) {
    const isList = Array.isArray(value) && !isTuple(value, path);
    const own = `${path}.${isList ? "#" : key}`.replace(".after", ".before").replace(/(\.args\.#)+/, ".args.#");
    if (key === "flat" || TAGS.includes(key)) continue;
    places.push({ keys: [...keys, key], role: own, area: areaOf(own), value: child });
    if (typeof child === "object") placesIn(child, [...keys, key], own, places);
  }
  return places;
}

function groupBy(list, field) {
  const groups = new Map();
  for (const item of list) (groups.get(item[field]) ?? groups.set(item[field], []).get(item[field])).push(item);
  return groups;
}

/** `random` gives numbers in [0, 1). The result draws a corruption of one of the `originals`, which are [name, certificate]. */
export function corrupter(originals, random) {
  const below = (count) => Math.floor(random() * count);
  const pick = (list) => list[below(list.length)];
  const surveyed = originals.map(([name, certificate]) => {
    const places = placesIn(certificate).filter(({ area }) => area !== undefined);
    return {
      name,
      text: JSON.stringify(certificate),
      places,
      byRole: groupBy(places, "role"),
      byArea: groupBy(places, "area"),
    };
  });
  const everywhere = groupBy(
    surveyed.flatMap(({ places }) => places),
    "role",
  );

  /** Something that stands in this role, usually in the same certificate. */
  function borrow(role, original) {
    const places = (random() < 0.8 && original.byRole.get(role)) || everywhere.get(role);
    return places && pick(places).value;
  }

  function changeList(list, role, original) {
    const [i, j] = [below(list.length), below(list.length + 1)];
    const choice = list.length === 0 ? 0 : below(6);
    if (choice === 1) return list.toSpliced(j, 0, list[i]);
    if (choice === 2) return list.with(i, list.at(j - 1)).with(j - 1, list[i]);
    if (choice > 2) return list.toSpliced(i, 1);
    return list.toSpliced(j, 0, borrow(`${role}.#`, original) ?? below(4));
  }

  function change({ role, value }, original) {
    if (typeof value === "boolean") return !value;
    if (role.endsWith(".floor.#")) return pick(FLOORS);
    if (role.endsWith(".ceiling")) return pick(CEILINGS);
    if (/\.(name|meaning)$/.test(role) && random() < 0.5) return undefined;
    if (role.endsWith(".gives") && random() < 0.2) return "fail";
    if (role.endsWith(".variables.#") && typeof value === "object" && random() < 0.3) return { ...value, name: "new" };
    if (typeof value === "string") {
      const others = INTERCHANGEABLE.find((words) => words.includes(value));
      return others ? pick(others) : borrow(role, original);
    }
    if (random() < 0.25) return borrow(role, original);
    if (typeof value === "number")
      return value + pick(value === 0 && !/coeff|args|values/.test(role) ? [1, 2] : [-1, 1]);
    if (Array.isArray(value) && !isTuple(value, role)) return changeList(value, role, original);
    return Array.isArray(value) && value.length === 2 && random() < 0.5 ? value.toReversed() : borrow(role, original);
  }

  /** Does nothing if an earlier change has taken the place away. */
  function put(certificate, keys, value) {
    const parent = keys.slice(0, -1).reduce((node, key) => node?.[key], certificate);
    if (typeof parent === "object" && keys.at(-1) in parent) parent[keys.at(-1)] = structuredClone(value);
  }

  return () => {
    const original = pick(surveyed);
    const certificate = JSON.parse(original.text);
    const areas = [];
    for (let left = pick([1, 1, 1, 2, 2, 2, 3, 4]); left > 0; left--) {
      // Only a change of the hypotheses can make a claim false, so they are changed most often.
      const area = pick(["hypotheses", "hypotheses", ...original.byArea.keys()]);
      const places = original.byArea.get(area);
      const place = pick(random() < 0.5 ? places : pick([...groupBy(places, "role").values()]));
      const value = change(place, original);
      put(certificate, place.keys, value);
      // The same change in both models gets past the match, and so tries the guards before it.
      const mirror = place.keys.map((key) => ({ before: "after", after: "before" })[key] ?? key);
      if (random() < 0.5) put(certificate, mirror, value);
      areas.push(area);
    }
    return { name: original.name, areas, text: JSON.stringify(certificate) };
  };
}
