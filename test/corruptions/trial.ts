// Puts corruptions to the kernel, the second checker and enumeration, and counts what comes of them.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { parseCertificate } from "../../src/audit/certificate.js";
import { Tables } from "../../src/kernel/format/tables.js";
import { Rejected } from "../../src/kernel/rejection.js";
import { Kernel } from "../../src/kernel/theorem.js";
import { Budget } from "../../src/model/budget.js";
import { InputError, Unfinished } from "../../src/model/errors.js";
import { secondOpinion } from "../second-checker/check.js";
import { corrupter } from "./corrupt.js";
import { enumerate, isSmall } from "./enumeration.js";
import { UNUSUAL } from "./unusual.js";

const FOLDER = new URL("certificates/", import.meta.url);

export const ORIGINALS = [
  ...readdirSync(FOLDER).map((name) => [name, JSON.parse(readFileSync(new URL(name, FOLDER), "utf8"))]),
  ...UNUSUAL,
];

const kernel = new Kernel();

/** "accepted", "unfinished", the guard that refuses, or the crash. */
export async function kernelOpinion(certificate) {
  try {
    await new Tables(certificate).check(certificate.derivations[0], certificate.claim, kernel, Budget.of());
    return "accepted";
  } catch (error) {
    if (error instanceof Rejected) return error.rejection.guard;
    return error instanceof Unfinished ? "unfinished" : `crashed: ${error.stack}`;
  }
}

function parsed(text) {
  try {
    return parseCertificate(text, "corruption.json");
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const digest = (text) => createHash("md5").update(text).digest("base64");

/** The second checker ignores `relaxed`, so it accepts a true argument that has the flag wrongly set. */
async function onlyRelaxedIsWrong(text) {
  const plain = text.replaceAll('"relaxed":true', '"relaxed":false');
  return plain !== text && (await kernelOpinion(parsed(plain))) === "accepted";
}

/** Draws until `count` different corruptions have parsed. A fault is a false claim, a disagreement or no answer. */
export async function runTrial(count, random, cvc5) {
  const draw = corrupter(ORIGINALS, random);
  const seen = new Set(ORIGINALS.map(([, certificate]) => digest(JSON.stringify(certificate))));
  const tally = { outcomes: {}, areas: {}, guards: {}, faults: [] };
  const add = (table, key) => {
    tally[table][key] = (tally[table][key] ?? 0) + 1;
  };
  for (let counted = 0; counted < count; ) {
    const { name, areas, text } = draw();
    if (seen.size === seen.add(digest(text)).size) continue;
    add("outcomes", "drawn");
    const certificate = parsed(text);
    if (certificate === undefined || !isSmall(certificate)) {
      add("outcomes", certificate ? "too large to enumerate" : "unparsed");
      continue;
    }
    counted++;
    for (const area of new Set(areas)) add("areas", area);
    const first = await kernelOpinion(certificate);
    const second = await secondOpinion(JSON.parse(text), cvc5).catch((error) => `crashed: ${error.stack}`);
    const fault = (kind) => tally.faults.push({ kind, name, first, second, text });
    if (/^(crashed|unfinished)/.test(first) || second.startsWith("crashed")) fault("no answer");
    else if ((first === "accepted") !== (second === "accepted")) {
      if (second === "accepted" && (await onlyRelaxedIsWrong(text))) add("outcomes", "rejected only for `relaxed`");
      else fault("disagreement");
    }
    if (first === "accepted") {
      const verdict = enumerate(certificate);
      add("outcomes", `accepted, and ${verdict}`);
      if (verdict !== "true" && verdict !== "vacuous") fault("false claim");
    } else {
      add("outcomes", "rejected");
      add("guards", first);
    }
  }
  return tally;
}
