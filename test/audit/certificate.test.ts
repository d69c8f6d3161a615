import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCertificate } from "../../src/audit/certificate.js";
import { InputError } from "../../src/model/errors.js";
import { textOf } from "../kernel/fixtures.js";

test("a truncated or mangled file gets a clear error", () => {
  const text = textOf("offset.json");
  const place = fc.integer({ min: 0, max: text.length - 3 });
  fc.assert(
    fc.property(place, (end) => {
      expect(() => parseCertificate(text.slice(0, end), "cut.json")).toThrow(
        /^cut\.json(:\d+)?: the certificate is cut short/,
      );
    }),
    { seed: 1 },
  );
  fc.assert(
    fc.property(place, fc.nat(12), fc.oneof(fc.string(), fc.json()), (at, length, insert) => {
      try {
        expect(parseCertificate(text.slice(0, at) + insert + text.slice(at + length), "bad.json").version).toBeLessThan(
          3,
        );
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
  expect(() => parseCertificate(text.replace('"ideal"', '"other"'), "p.json")).toThrow(/the profile other/);
  expect(() => parseCertificate("[".repeat(100_000), "deep.json")).toThrow(/nested at most/);
  expect(() => parseCertificate(text.replace('"version": 2', '"version": 3'), "new.json")).toThrow(
    /needs a later propcert/,
  );
});
