export type { FamilyProof } from "./proof.js";
export { familyProofSchema } from "./schema.js";
export { checkFamilyProof, type FamilyRejection, FamilyTheorem, familyConditions } from "./theorem.js";
