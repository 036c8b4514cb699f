import { LzsliceError } from '../base/errors.js';
import type { Problem } from './types.js';

/** What `verify` rejects with. Its code is CORRUPT_DATA. */
export class VerificationError extends LzsliceError {
  /** One for each file at fault. */
  readonly problems: readonly Problem[];

  /** Makes an error of at least one problem. */
  constructor(problems: readonly Problem[]) {
    const others = problems.slice(1).map(({ file }) => file);
    const named = `${others.slice(0, 10).join(', ')}${others.length > 10 ? ` and ${others.length - 10} more` : ''}`;
    super('CORRUPT_DATA', `${problems[0]?.message}${others.length > 0 ? `; also at fault: ${named}` : ''}`);
    this.problems = problems;
  }
}
