import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

/** cvc5 slows down as popped scopes pile up. */
const QUESTIONS_BETWEEN_RESETS = 50;

/** One cvc5 process that answers one question at a time, and is never asked the same one twice. */
export class Cvc5 {
  #process = spawn("cvc5", ["--incremental", "--lang=smt2"], { stdio: ["pipe", "pipe", "inherit"] });
  #lines = createInterface({ input: this.#process.stdout })[Symbol.asyncIterator]();
  #answers = new Map();

  async isSatisfiable(script) {
    if (!this.#answers.has(script)) {
      const reset = this.#answers.size % QUESTIONS_BETWEEN_RESETS === 0 ? "(reset)\n(set-logic QF_UFNIA)\n" : "";
      this.#process.stdin.write(`${reset}(push 1)\n${script}\n(check-sat)\n(pop 1)\n`);
      const { value: answer } = await this.#lines.next();
      if (answer !== "sat" && answer !== "unsat") throw new Error(`cvc5 answered ${answer} to\n${script}`);
      this.#answers.set(script, answer === "sat");
    }
    return this.#answers.get(script);
  }

  close() {
    this.#process.stdin.end();
  }
}
