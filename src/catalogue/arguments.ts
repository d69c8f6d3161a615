import { type Domain, isInteger } from "../model/domain.js";
import { type Expr, member, variable } from "../model/expr.js";
import { type Argument, isArray, isRef, type Operand } from "../model/model.js";
import * as R from "../model/ranges.js";
import type { Parameter, Scalar, SetTerm, Term } from "./definition.js";

export type DomainOf = (v: number) => Domain;

function setTerm(operand: Operand, domainOf: DomainOf): SetTerm | undefined {
  if (typeof operand !== "object" || "raw" in operand) return undefined;
  if (!isRef(operand)) return { upper: operand.set, constant: true, has: (e) => +R.contains(operand.set, e) };
  const domain = domainOf(operand.v);
  if (domain.type !== "set") return undefined;
  const { upper } = domain;
  return { upper, constant: false, has: (e) => (R.contains(upper, e) ? member(operand.v, e) : 0) };
}

/** A Boolean may stand for an integer, and an integer within 0..1 for a Boolean. */
function integerTerm(operand: Operand, truth: boolean, domainOf: DomainOf): Expr | undefined {
  if (typeof operand !== "object") {
    const value = +operand + 0;
    return (truth ? value === 0 || value === 1 : Number.isSafeInteger(value)) ? value : undefined;
  }
  if (!isRef(operand)) return undefined;
  const domain = domainOf(operand.v);
  return isInteger(domain) && (!truth || R.isSubset(domain.values, [[0, 1]])) ? variable(operand.v) : undefined;
}

function scalarTerm(operand: Operand, type: Scalar, domainOf: DomainOf): Term | undefined {
  if (isRef(operand) && !type.startsWith("var")) return undefined;
  if (type === "set") return setTerm(operand, domainOf)?.upper;
  return type === "var set" ? setTerm(operand, domainOf) : integerTerm(operand, type.endsWith("bool"), domainOf);
}

/** An argument in the form that definitions take. Undefined if it does not have the parameter's type. */
export function toTerm(arg: Argument, parameter: Parameter, domainOf: DomainOf): Term | undefined {
  if (!isArray(arg)) return parameter.endsWith("[]") ? undefined : scalarTerm(arg, parameter as Scalar, domainOf);
  if (!parameter.endsWith("[]")) return undefined;
  const type = parameter.slice(0, -2) as Scalar;
  const terms = arg.map((operand) => scalarTerm(operand, type, domainOf));
  return terms.includes(undefined) ? undefined : (terms as Term);
}

/** A parameter's type as FlatZinc writes it. */
export function formatParameter(parameter: Parameter): string {
  const scalar = parameter.replace("[]", "").replace("set", "set of int");
  return parameter.endsWith("[]") ? `array [int] of ${scalar}` : scalar;
}
