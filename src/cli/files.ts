import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isModelFile } from "../api/kinds.js";
import { InputError } from "../model/errors.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "its folder does not exist",
  ENOTDIR: "a part of its path is not a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ELOOP: "too many symbolic links",
  ENAMETOOLONG: "the name is too long",
};

/** Runs file operations, and reports their failure as a fault of the path that the user gave. */
export function writing<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(`cannot write it: ${CAUSES[code] ?? message}`, { file });
  }
}

/** Where a write to `file` lands, after every symbolic link, a dangling one too. Its folder must exist. */
function destination(file: string): string {
  if (fs.statSync(file, { throwIfNoEntry: false })) return fs.realpathSync.native(file);
  const folder = fs.realpathSync.native(dirname(file));
  const path = join(folder, basename(file));
  return fs.lstatSync(path, { throwIfNoEntry: false }) ? destination(resolve(folder, fs.readlinkSync(path))) : path;
}

/** Equal for two paths to one file, whether through links or through a file system that ignores case. */
function identity(file: string): string {
  const found = fs.statSync(file, { throwIfNoEntry: false, bigint: true });
  return found ? `${found.dev}:${found.ino}` : destination(file);
}

/** A pipe or a device, such as /dev/stdout. It is written in place, since a rename would replace it. */
function isStream(file: string): boolean {
  const found = fs.statSync(file, { throwIfNoEntry: false });
  return found !== undefined && !found.isFile() && !found.isDirectory();
}

/** Throws `InputError` unless every output can be written, and is neither an input nor another output. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: Iterable<string>): void {
  const taken = new Map<string, string>();
  for (const input of inputs) if (fs.existsSync(input)) taken.set(identity(input), `the input ${input}`);
  for (const file of outputs) {
    if (file === undefined) continue;
    if (file === "") throw new InputError("the name of an output file is empty");
    writing(file, () => {
      if (isStream(file)) return;
      if (/[\\/]$/.test(file) || fs.statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
        throw new InputError("cannot write it: it is a folder", { file });
      }
      const other = taken.get(identity(file));
      if (other) throw new InputError(`writing it would overwrite ${other}; choose another name`, { file });
      taken.set(identity(file), `the output ${file}`);
      fs.accessSync(dirname(destination(file)), fs.constants.W_OK);
      if (fs.existsSync(file)) fs.accessSync(file, fs.constants.W_OK);
    });
  }
}

/** An option whose own file name was forgotten takes the next word, which is the user's model or data. */
export function refuseSourceName(file: string | undefined, option: string): void {
  if (file !== undefined && (isModelFile(file) || /\.(dzn|mpc|mzn)$/i.test(file))) {
    throw new InputError(`${option} would write here, but this is the name of a model or its data`, { file });
  }
}

type Content = string | Uint8Array | Generator<string>;

function write(file: string, content: Content, flags: string, mode?: number): void {
  const descriptor = fs.openSync(file, flags, mode);
  try {
    const parts = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
    for (const part of parts) fs.writeFileSync(descriptor, part);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Leaves either the old file or the whole new one, with the old one's permissions. */
export function writeAtomically(file: string, content: Content): void {
  writing(file, () => {
    if (isStream(file)) return write(file, content, "w");
    const path = destination(file);
    const mode = fs.statSync(path, { throwIfNoEntry: false })?.mode;
    const temporary = join(dirname(path), `.propcert-${randomBytes(6).toString("hex")}.tmp`);
    try {
      write(temporary, content, "wx", mode);
      if (mode !== undefined) fs.chmodSync(temporary, mode);
      fs.renameSync(temporary, path);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}
