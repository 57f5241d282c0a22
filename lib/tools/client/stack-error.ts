/** A failed call to AWS, as one plain sentence. */
export class StackError extends Error {
  override readonly name = 'StackError';
  readonly kind: 'missing' | 'denied' | 'other';

  constructor(kind: StackError['kind'], message: string) {
    super(message);
    this.kind = kind;
  }
}
