// queens.ts with a domain consistent all-different. Example 26.
import { queens } from "./queens.js";

export default queens(6, "global");
