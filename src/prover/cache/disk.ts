/** The cache on disk: one file for each entry, named by a hash of its key and of propcert's own code. */
import { createHash, randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Memory, MemoryKey } from "../../model/memory.js";

/** Entries are spread over 16 folders by the first digit of their name, and each folder is kept within its limits. */
export interface Limits {
  readonly bytesPerFolder: number;
  readonly entriesPerFolder: number;
}

const LIMITS: Limits = { bytesPerFolder: 16 * 2 ** 20, entriesPerFolder: 1000 };
/** Of an entry's JSON. */
const LONGEST_TEXT: number = 64 * 2 ** 20;
const CHECKSUM_BYTES = 32;
/** An entry, or one that is being written. Nothing else is ever deleted, whatever folder the user names. */
const OWN_FILE = /^[0-9a-f]{64}\.entry(\.[0-9a-f]{16})?$/;

/** The user's cache folder, as the platform has it. Undefined if the environment turns the cache off. */
export function defaultCacheFolder(
  env: Readonly<Record<string, string | undefined>> = process.env,
  platform: string = process.platform,
): string | undefined {
  if (env.PROPCERT_NO_CACHE && env.PROPCERT_NO_CACHE !== "0") return undefined;
  if (env.PROPCERT_CACHE_DIR) return resolve(env.PROPCERT_CACHE_DIR);
  if (env.XDG_CACHE_HOME && isAbsolute(env.XDG_CACHE_HOME)) return join(env.XDG_CACHE_HOME, "propcert");
  if (platform === "win32" && env.LOCALAPPDATA) return join(env.LOCALAPPDATA, "propcert", "Cache");
  const home = quietly(homedir);
  if (!home || !isAbsolute(home)) return undefined;
  return platform === "darwin" ? join(home, "Library", "Caches", "propcert") : join(home, ".cache", "propcert");
}

/** The cache only saves time, so no fault in reading or writing it is the user's concern. */
function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

let ownVersion: string | undefined;

/** A hash of the code that runs, and of the manifest that pins the compiler and Z3. Two builds may share a number. */
function codeVersion(): string {
  if (ownVersion === undefined) {
    const root = fileURLToPath(new URL("../..", import.meta.url));
    const names = readdirSync(root, { recursive: true, encoding: "utf8" });
    const hash = createHash("sha256").update(readFileSync(join(root, "..", "package.json")));
    for (const name of names.filter((file) => /(?<!\.d)\.[jt]s$/.test(file)).sort()) {
      hash.update(readFileSync(join(root, name)));
    }
    ownVersion = hash.digest("hex");
  }
  return ownVersion;
}

/** It covers the name too, so that an entry under another's name is refused. */
function checksumOf(name: string, body: Uint8Array): Buffer {
  return createHash("sha256").update(name).update(body).digest();
}

export class DiskMemory implements Memory {
  /** For each folder, how much more may be written before it is measured again. */
  private readonly room: Map<string, { bytes: number; entries: number }> = new Map();

  constructor(
    readonly folder: string,
    private readonly limits: Limits = LIMITS,
  ) {}

  recall(key: MemoryKey): unknown {
    return quietly(() => {
      const { name, path } = this.placeOf(key);
      const found = statSync(path, { throwIfNoEntry: false });
      if (!found?.isFile() || found.size > this.limits.bytesPerFolder) return undefined;
      const bytes = readFileSync(path);
      const body = bytes.subarray(CHECKSUM_BYTES);
      if (!checksumOf(name, body).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      // The entries that were used longest ago are the first to go.
      quietly(() => utimesSync(path, new Date(), new Date()));
      return JSON.parse(gunzipSync(body, { maxOutputLength: LONGEST_TEXT }).toString());
    });
  }

  remember(key: MemoryKey, value: unknown): void {
    quietly(() => {
      const text = JSON.stringify(value);
      if (text.length > LONGEST_TEXT) return;
      const body = gzipSync(text, { level: 1 });
      if (body.length > this.limits.bytesPerFolder / 2) return;
      const { name, path } = this.placeOf(key);
      this.makeRoom(dirname(path), CHECKSUM_BYTES + body.length);
      const draft = `${path}.${randomBytes(8).toString("hex")}`;
      try {
        writeFileSync(draft, Buffer.concat([checksumOf(name, body), body]), { flag: "wx", mode: 0o600 });
        renameSync(draft, path);
      } finally {
        rmSync(draft, { force: true });
      }
    });
  }

  private placeOf(key: MemoryKey): { name: string; path: string } {
    const name = createHash("sha256").update(codeVersion()).update(JSON.stringify(key)).digest("hex");
    return { name, path: join(this.folder, name[0], `${name}.entry`) };
  }

  private makeRoom(folder: string, bytes: number): void {
    let room = this.room.get(folder);
    if (!room || room.bytes < bytes || room.entries < 1) {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      room = this.trim(folder, bytes);
    }
    this.room.set(folder, { bytes: room.bytes - bytes, entries: room.entries - 1 });
  }

  /** Deletes the oldest entries until these bytes fit with a tenth to spare. Returns the room that there is then. */
  private trim(folder: string, wanted: number): { bytes: number; entries: number } {
    const { bytesPerFolder, entriesPerFolder } = this.limits;
    const files = readdirSync(folder)
      .filter((name) => OWN_FILE.test(name))
      .flatMap((name) => {
        const found = statSync(join(folder, name), { throwIfNoEntry: false });
        return found ? { path: join(folder, name), size: found.size, used: found.mtimeMs } : [];
      })
      .sort((a, b) => a.used - b.used);
    const taken = files.reduce((total, { size }) => total + size, 0);
    const room = { bytes: bytesPerFolder - taken, entries: entriesPerFolder - files.length };
    for (const { path, size } of files) {
      if (room.bytes >= wanted + bytesPerFolder / 10 && room.entries >= entriesPerFolder / 10) break;
      rmSync(path, { force: true, recursive: true });
      room.bytes += size;
      room.entries++;
    }
    return room;
  }
}

/** `true` stands for the user's cache folder, and a string for that folder. */
export function openMemory(cache: boolean | string | undefined): Memory | undefined {
  const folder = cache === true ? defaultCacheFolder() : cache && resolve(cache);
  return folder ? new DiskMemory(folder) : undefined;
}
