import { isUtf8 } from "node:buffer";
import { open } from "node:fs/promises";
import { InputError } from "../model/errors.js";
import { LIMITS } from "./limits.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

/** A user's file. `encode(file, file.text)` gives back its very bytes. */
export interface TextFile {
  readonly path: string;
  /** Without the byte-order mark; line ends are as saved. */
  readonly text: string;
  readonly encoding: Encoding;
  readonly marked: boolean;
}

/** The characters 0x80 to 0x9f, where Windows-1252 departs from Latin-1. Node 20's TextDecoder confuses the two. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission to read it is denied",
  EISDIR: "this is a folder, not a file",
};

export async function readText(path: string): Promise<string> {
  return (await readTextFile(path)).text;
}

export async function readTextFile(path: string): Promise<TextFile> {
  try {
    return decode(await readBounded(path), path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(CAUSES[code ?? ""] ?? `it cannot be read (${message})`, { file: path });
  }
}

/** Reads in pieces, because a pipe does not tell its size. */
async function readBounded(path: string): Promise<Buffer> {
  const handle = await open(path);
  try {
    const { size } = await handle.stat();
    const pieces: Buffer[] = [];
    for (let total = 0; Math.max(total, size) <= LIMITS.fileBytes; ) {
      const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(Math.max(size - total, 2 ** 16)));
      if (bytesRead === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
      pieces.push(buffer.subarray(0, bytesRead));
      total += bytesRead;
    }
    throw new InputError(`the file is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB`, { file: path });
  } finally {
    await handle.close();
  }
}

function encodingOf(bytes: Buffer): Encoding {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

export function decode(content: Uint8Array, path: string): TextFile {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  const encoding = encodingOf(bytes);
  let text: string;
  if (encoding === "utf-8") text = bytes.toString("utf8");
  else if (encoding === "windows-1252") {
    text = bytes.toString("latin1").replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
  } else if (bytes.length % 2 === 0) {
    text = (encoding === "utf-16be" ? Buffer.from(bytes).swap16() : bytes).toString("utf16le");
  } else throw new InputError("this is not a text file, or it is UTF-16 that was cut short", { file: path });
  if (text.includes("\0"))
    throw new InputError("this is not a text file in UTF-8, UTF-16 or Windows-1252", { file: path });
  const mark = markOf(encoding);
  const marked = text.startsWith(mark);
  return { path, text: marked ? text.slice(mark.length) : text, encoding, marked };
}

/** A file may begin with the mark of UTF-8 and go on in Windows-1252, after two editors have had it. */
function markOf(encoding: Encoding): string {
  return encoding === "windows-1252" ? "\xef\xbb\xbf" : "\ufeff";
}

/** Saves `text` the way that `file` was saved. It must have no characters but the file's own and ASCII. */
export function encode({ encoding, marked }: TextFile, text: string): Uint8Array {
  const whole = marked ? markOf(encoding) + text : text;
  switch (encoding) {
    case "utf-8":
      return Buffer.from(whole, "utf8");
    case "utf-16le":
      return Buffer.from(whole, "utf16le");
    case "utf-16be":
      return Buffer.from(whole, "utf16le").swap16();
    case "windows-1252": {
      const narrow = (char: string): string => String.fromCharCode(0x80 + WINDOWS_1252.indexOf(char));
      return Buffer.from(whole.replace(/[\u0100-\uffff]/g, narrow), "latin1");
    }
  }
}

/** A stretch of a text, from `start` up to but not including `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Returns the function from an offset to its line and column. A line ends with LF, CRLF or CR. */
export function locator(text: string): (offset: number) => { line: number; column: number } {
  const starts = [0];
  for (const ends = /\r\n?|\n/g; ends.test(text); ) starts.push(ends.lastIndex);
  return (offset) => {
    let low = 0;
    for (let high = starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  };
}

export function errorAt(reason: string, file: string, text: string, offset: number): InputError {
  return new InputError(reason, { file, ...locator(text.slice(0, offset))(offset) });
}

/** Replaces stretches of a text that do not overlap. */
export function splice(text: string, edits: readonly (Span & { readonly text: string })[]): string {
  const pieces: string[] = [];
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    pieces.push(text.slice(done, edit.start), edit.text);
    done = edit.end;
  }
  return pieces.join("") + text.slice(done);
}

/** The value of a string literal of MiniZinc or FlatZinc, given with its quotes. */
export function unquote(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\\(.)/g, (_, char: string) => (char === "n" ? "\n" : char === "t" ? "\t" : char));
}

export function quote(value: string): string {
  return `"${value.replace(/["\\]/g, "\\$&").replace(/\r\n?|\n/g, "\\n")}"`;
}

/** A name as MiniZinc source writes it. Only a quoted name can hold other characters than letters, digits and `_`. */
export function identifier(name: string): string {
  return /^_?[A-Za-z]\w*$/.test(name) ? name : `'${name}'`;
}
