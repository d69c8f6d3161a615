import { readFileSync } from "node:fs";

const PAGE = readFileSync(new URL("../../docs/certificates.md", import.meta.url), "utf8");

/** A fresh copy of the certificate that the manual works by hand. */
export const byHand = () => JSON.parse(/```json\n(.*?)```/s.exec(PAGE)?.[1] ?? "");
