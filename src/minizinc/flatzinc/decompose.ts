import { InputError } from "../../model/errors.js";
import { FORMULA, type Model } from "../../model/model.js";

export function decompose(model: Model): Model {
  if (model.constraints.some(({ predicate }) => predicate === FORMULA))
    throw new InputError("FlatZinc has no formulas");
  return model;
}
