// Calls to the system that may fail in expected ways.

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** Rethrows an error unless it has one of these codes. */
export function excuse(codes: readonly string[], error: unknown): undefined {
  if (!codes.includes(errorCode(error) ?? '')) throw error;
}

/** The result, or `undefined` after an error with one of these codes. */
export function unless<T>(codes: readonly string[], action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    return excuse(codes, error);
  }
}

/** The result, or `undefined` after any error. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Only root gives a file away, and some file systems have neither owners nor modes. */
export function ifPermitted(change: () => void): void {
  unless(['EPERM', 'ENOTSUP', 'EINVAL', 'ENOSYS'], change);
}
