/** The former place of `audit/certificate.ts`. */
export * from "../audit/certificate.js";
