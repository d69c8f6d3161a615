import { truncateSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../src/minizinc/limits.js";
import { decode, encode, locator, readText } from "../../src/minizinc/text.js";
import { InputError } from "../../src/model/errors.js";
import { save } from "./folder.js";

const TEXT = "% café “1 €”\r\nvar int: x;";
const utf16 = (text: string) => Buffer.from(text, "utf16le");

describe("decoding", () => {
  test.each([
    ["UTF-8", Buffer.from(TEXT)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-16LE", utf16(`\ufeff${TEXT}`)],
    ["UTF-16BE", utf16(`\ufeff${TEXT}`).swap16()],
    ["UTF-16LE with no mark", utf16(TEXT)],
    ["UTF-16BE with no mark", utf16(TEXT).swap16()],
    ["Windows-1252", Buffer.from("% caf\xe9 \x931 \x80\x94\r\nvar int: x;", "latin1")],
  ])("%s", (_, bytes) => {
    const file = decode(bytes, "m.mzn");
    expect(file.text).toBe(TEXT);
    expect(encode(file, file.text)).toEqual(bytes);
  });

  test("any bytes are refused, or come back as they were", () => {
    const property = fc.property(fc.uint8Array(), (content) => {
      const bytes = Buffer.from(content);
      let file: ReturnType<typeof decode>;
      try {
        file = decode(bytes, "m.mzn");
      } catch (error) {
        return error instanceof InputError && bytes.some((byte) => byte === 0 || byte >= 0xfe);
      }
      return bytes.equals(encode(file, file.text));
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

test("a file that cannot be read is refused with the cause", async () => {
  const path = save({ "a/big.fzn": "", "zip.mzn": Buffer.from("PK\x03\x04\0\0\0") });
  truncateSync(path("a/big.fzn"), LIMITS.fileBytes + 1);
  await expect(readText(path("a/big.fzn"))).rejects.toThrow("larger than the limit of 256 MB");
  await expect(readText(path("a"))).rejects.toThrow("this is a folder");
  await expect(readText(path("b.mzn"))).rejects.toThrow(`${path("b.mzn")}: there is no such file`);
  await expect(readText(path("zip.mzn"))).rejects.toThrow("not a text file");
});

test("lines end with LF, CRLF or CR", () => {
  const text = "a\nb\r\nc\r d";
  const places = [..."abcd"].map((char) => locator(text)(text.indexOf(char)));
  expect(places.map(({ line, column }) => `${line}:${column}`)).toEqual(["1:1", "2:1", "3:1", "4:2"]);
});
