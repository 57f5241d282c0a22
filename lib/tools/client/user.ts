/** Whoever runs the command. */
export interface User {
  tell(line: string): void;
  /** Returns the line typed, or undefined at the end of input. */
  ask(question: string): Promise<string | undefined>;
}
