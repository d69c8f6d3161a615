// Writes the certificates that README.md lists, and the published schema. Run it from the root, after `npm run build`.
import { readFileSync, writeFileSync } from "node:fs";
import { certificateJsonSchema } from "../dist/audit/certificate.js";
import { analyze, load } from "../dist/index.js";

const ROW = /^\|[^|]*\|[^|]*\| \[[^\]]*\]\(([^)/]*\.json)\) \| `([^`]*)` \| ([^|]*) \|$/gm;

writeFileSync("docs/certificate.schema.json", `${JSON.stringify(certificateJsonSchema(), undefined, 2)}\n`);
for (const [, file, command, removes] of readFileSync("proofs/README.md", "utf8").matchAll(ROW)) {
  const [paths, data] = command.split(" -D ");
  const model = await load(paths.split(" "), data ? { define: JSON.parse(data) } : {});
  const profile = file.includes("gecode") ? "gecode" : "ideal";
  const analysis = await analyze(model, { profile, only: removes.split(", "), timeLimit: 600 });
  const staying = analysis.constraints.filter(({ verdict }) => verdict !== "redundant").map(({ name }) => name);
  if (staying.length > 0) throw new Error(`${file}: there is no proof for ${staying.join(", ")}`);
  writeFileSync(`proofs/${file}`, analysis.certificate());
}
