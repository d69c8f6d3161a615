// Records what a release offers to programs, for interface.test.ts: node test/released/record.mjs BUILT-CHECKOUT > FILE
import { resolve } from "node:path";
import { observe } from "./observe.mjs";

console.log(JSON.stringify(await observe(resolve(process.argv[2])), undefined, 1));
