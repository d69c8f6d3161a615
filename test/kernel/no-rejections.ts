/** Run before each test file: a proof of the prover's that the kernel refuses fails the test, whatever came of it. */
import { subscribe } from "node:diagnostics_channel";
import { afterEach, expect } from "vitest";

const rejections: unknown[] = [];
subscribe("propcert:rejected", (rejection) => rejections.push(rejection));
afterEach(() => expect(rejections.splice(0), "the kernel refused a proof").toEqual([]));
