// Writes the certificates that README.md lists. Run it from the root, after `npm run build`. No data is involved.
import { readFileSync, writeFileSync } from "node:fs";
import { formatCertificate } from "../../dist/audit/certificate.js";
import { familiesOfFiles } from "../../dist/minizinc/families/index.js";
import { Budget } from "../../dist/model/budget.js";
import { certifyForAllData } from "../../dist/prover/certificate/certify.js";
import { proveForAllData } from "../../dist/prover/general/index.js";

const ROW = /^\| \[[^\]]*\]\(([^)]*\.json)\) \| `([^`]*)` \| (\S+) \| ([^|]*) \|$/gm;

for (const [, file, path, profile, removes] of readFileSync("proofs/all-data/README.md", "utf8").matchAll(ROW)) {
  const budget = Budget.of(600);
  const model = await familiesOfFiles([path], [], budget);
  const removed = removes.split(", ");
  const premises = model.items.filter(({ name, marks }) => marks.length === 0 && !removed.includes(name));
  const answers = new Map();
  for (const item of removed) {
    const answer = await proveForAllData({ model, item, premises: premises.map(({ name }) => name), profile, budget });
    if (!answer.proved) throw new Error(`${file}: there is no proof for ${item}. ${answer.reason}`);
    answers.set(item, answer);
  }
  const theorems = [...answers.values()].map(({ theorem }) => theorem);
  const certificate = certifyForAllData(theorems, profile, (index) => answers.get(model.items[index].name).theorems);
  writeFileSync(`proofs/all-data/${file}`, formatCertificate(certificate));
}
