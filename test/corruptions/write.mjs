// Writes the valid certificates that the corruptions start from. Run it from the root, after `npm run build`.
import { readdirSync, writeFileSync } from "node:fs";
import { analyze, compare, load } from "../../dist/index.js";

const FOLDER = "test/corruptions";
const COMPARED = ["tight.mzn", "loose.mzn"];
const read = (file) => load([`${FOLDER}/models/${file}`]);

async function write(name, prove) {
  for (const profile of ["ideal", "gecode"]) {
    const text = (await prove({ profile, timeLimit: 600 })).certificate();
    if (JSON.parse(text).lemmas.length > 0) writeFileSync(`${FOLDER}/certificates/${name}-${profile}.json`, text);
  }
}

for (const file of readdirSync(`${FOLDER}/models`).filter((name) => !COMPARED.includes(name))) {
  const model = await read(file);
  await write(file.replace(".mzn", ""), (options) => analyze(model, options));
}
const [tight, loose] = await Promise.all(COMPARED.map(read));
await write("stronger", (options) => compare(tight, loose, options));
