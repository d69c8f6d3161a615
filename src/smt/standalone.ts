/** The commands of a side condition as a whole script for any SMT solver. */
export function standalone(commands: string): string {
  return `(set-logic ALL)\n${commands}\n(check-sat)\n`;
}
