import { isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { type Artifact, type Checked, formatSarif } from "../report/sarif.js";
import { writeAtomically } from "./files.js";
import { packageVersion } from "./version.js";

const ROOT = "%SRCROOT%";

/** Code scanning matches a path to the repository only if it is relative, so the working folder is taken as the root. */
const artifact: Artifact = (file) => {
  const path = relative(process.cwd(), resolve(file));
  const parts = path.split(sep);
  if (parts[0] === ".." || isAbsolute(path)) return { uri: pathToFileURL(file).href };
  return { uri: parts.map(encodeURIComponent).join("/"), uriBaseId: ROOT };
};

export function writeSarif(file: string, checked: readonly Checked[]): void {
  const bases = { [ROOT]: { uri: pathToFileURL(process.cwd()).href.replace(/\/?$/, "/") } };
  writeAtomically(file, formatSarif(checked, packageVersion(), artifact, bases));
}
