import { expect, test } from "vitest";
import { Budget } from "../../src/model/budget.js";
import { OutOfWork } from "../../src/model/errors.js";

test("an allowance ends when more than it is spent, and leaves the whole budget alone", () => {
  const whole = Budget.of();
  const part = whole.allowing(10);
  part.slice(100).spend(10);
  expect(part.expired).toBe(false);
  part.spend(1);
  expect(() => part.check()).toThrow(OutOfWork);
  expect([part.expired, whole.expired]).toEqual([true, false]);
});

test("work that is spent in a part counts towards the allowance around it", () => {
  const outer = Budget.of().allowing(10);
  outer.allowing(8).spend(7);
  expect(outer.allowing(8).workLeft).toBe(3);
});
