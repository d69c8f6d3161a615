/** Finds the models in a folder, and the data that belongs to each. */
import { readdir, stat } from "node:fs/promises";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import { InputError } from "../../model/errors.js";
import { readTextFile } from "../text.js";
import { type DataFile, misfit, namesOf } from "./fitting.js";
import { sortData } from "./ide-project.js";
import { readInvocation } from "./invocation.js";
import { assignedNames, type Candidate, examine, isChecker, mainModels } from "./roles.js";

/** One model with its data, as the arguments of an analysis. */
export interface Job {
  readonly model: string;
  /** Its parameter file, and the data that its instances share. */
  readonly files: readonly string[];
  readonly instances: readonly string[];
  /** The parameters to which no data that was found gives a value. */
  readonly missing: readonly string[];
  /** Data files that seem to be meant for this model and cannot go with it. No other model uses them. */
  readonly unused: readonly { readonly file: string; readonly reason: string }[];
}

export interface SearchOptions {
  readonly includes?: readonly string[];
  readonly defines?: readonly string[];
}

const stemOf = (path: string): string => basename(path, extname(path)).toLowerCase();
const isWithin = (path: string, folder: string): boolean => relative(folder, path).split(sep)[0] !== "..";

/** Every file below a folder. Hidden folders, node_modules and links to folders are left out. */
async function filesBelow(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: Error) => {
    throw new InputError(`the folder cannot be read (${error.message})`, { file: folder });
  });
  const found: string[] = [];
  for (const entry of entries.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    const path = join(folder, entry.name);
    found.push(...(entry.isDirectory() ? await filesBelow(path) : [path]));
  }
  return found;
}

/** A file that cannot be read is for the analysis to report, with the model that it belongs to. */
function unlessBad<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (error instanceof InputError) return fallback;
    throw error;
  };
}

/** The model that a data file is named after, by its own name or a folder's. The longest name wins. */
function namesake(data: string, folder: string, models: readonly string[]): string | undefined {
  const parts = relative(folder, data).toLowerCase().split(sep);
  const fitting = models.map(stemOf).filter((stem) => parts.some((part) => part.startsWith(stem)));
  return fitting.sort((a, b) => b.length - a.length)[0];
}

/** The data nearest to the model: below its own folder or, failing that, below the next one up as far as `root`. */
function nearest(model: string, root: string, fitting: readonly DataFile[], models: readonly string[]): DataFile[] {
  for (let folder = dirname(model); ; folder = dirname(folder)) {
    // A folder that holds other models, and not this one, keeps its data to itself.
    const isTaken = (path: string): boolean =>
      models.some((other) => isWithin(path, dirname(other)) && !isWithin(model, dirname(other)));
    const here = fitting.filter(({ path }) => isWithin(path, folder) && !isTaken(path));
    const named = here.map(({ path }) => namesake(path, folder, models));
    const own = here.filter((_, i) => named[i] === undefined || named[i] === stemOf(model));
    // Variants of one model often share data that is named after the first of them.
    if (here.length > 0) return own.length > 0 ? own : here;
    if (resolve(folder) === resolve(root) || dirname(folder) === folder) return [];
  }
}

async function jobFor(
  model: string,
  root: string,
  found: { files: readonly string[]; data: readonly DataFile[]; models: readonly string[] },
  options: SearchOptions,
): Promise<Job> {
  const parameters = found.files.filter((path) => resolve(path) === resolve(model).replace(/\.mzn$/i, ".mpc"));
  const invocation = await readInvocation([model, ...parameters], options);
  const own = await namesOf(invocation.paths, invocation.inline, invocation.includes);
  const { wanted } = own;
  const related = found.data.filter(({ names }) => wanted.some((name) => names.has(name)));
  const near = nearest(
    model,
    root,
    related.filter((file) => misfit(file, own) === undefined),
    found.models,
  );
  const complete = near.filter(({ names }) => wanted.every((name) => names.has(name))).map(({ path }) => path);
  const { shared, instances } =
    complete.length > 0
      ? { shared: [] as string[], instances: complete }
      : await sortData(near.map(({ path }) => path));
  const missing = wanted.filter((name) => !near.some(({ names }) => names.has(name)));
  const unused = nearest(model, root, related, found.models)
    .filter(({ path }) => !shared.includes(path) && !instances.includes(path))
    .flatMap((data) => {
      const lacking = wanted.find((name) => !data.names.has(name));
      const reason = misfit(data, own) ?? (lacking && `it gives no value to ${lacking}`);
      return reason ? [{ file: data.path, reason }] : [];
    });
  return instances.length === 1
    ? { model, files: [...parameters, ...shared, ...instances], instances: [], missing, unused }
    : { model, files: [...parameters, ...shared], instances, missing, unused };
}

/**
 * The models that a path stands for. A folder gives each .mzn file below it that no other includes, and a .mzn file
 * gives itself, each with the data that fits it. Any other file is taken as it is.
 */
export async function findJobs(path: string, options: SearchOptions): Promise<Job[]> {
  const asItIs = (model: string): Job => ({ model, files: [], instances: [], missing: [], unused: [] });
  const entry = await stat(path).catch(() => undefined);
  if (!entry) throw new InputError("there is no such file or folder", { file: path });
  if (!entry.isDirectory() && (!/\.mzn$/i.test(path) || isChecker(path))) return [asItIs(path)];
  const root = entry.isDirectory() ? path : dirname(path);
  const files = await filesBelow(root);
  const candidates: Candidate[] = [];
  const data: DataFile[] = [];
  for (const file of files) {
    if (/\.mzn$/i.test(file) && !isChecker(file)) {
      const unreadable: Candidate = { path: file, items: [{ kind: "unreadable", at: 0, start: 0, end: 0 }] };
      candidates.push(await examine(file).catch(unlessBad(unreadable)));
    } else if (/\.(dzn|json)$/i.test(file)) {
      data.push({
        path: file,
        names: await readTextFile(file).then(assignedNames).catch(unlessBad(new Set<string>())),
      });
    }
  }
  const models = mainModels(candidates, options.includes).map((candidate) => candidate.path);
  const jobs: Job[] = [];
  for (const model of entry.isDirectory() ? models : [path]) {
    jobs.push(await jobFor(model, root, { files, data, models }, options).catch(unlessBad(asItIs(model))));
  }
  const used = new Set(jobs.flatMap((job) => [...job.files, ...job.instances]));
  return jobs.map((job) => ({ ...job, unused: job.unused.filter(({ file }) => !used.has(file)) }));
}
