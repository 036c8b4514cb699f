// URLs among the arguments. Their users, passwords and queries may be secret, and are never printed.

const ANY_URL = /[a-z][a-z\d+.-]*:\/\/.*/is;

/** Whether it is the URL of a collection. */
export function isUrl(where: string): boolean {
  return /^(https?|s3):\/\//i.test(where);
}

export function isBucket(where: string): boolean {
  return /^s3:\/\//i.test(where);
}

/** Its scheme, host and path, as they were typed. Nobody can tell where the secrets of a malformed one end. */
export function publicUrl(url: string): string {
  if (!URL.canParse(url)) return url.replace(/(?<=:\/\/).*[@?#].*/s, '…');
  return url.replace(/(?<=:\/\/)\/*[^/?#]*@/, '').replace(/[?#].*/s, '');
}

/** A message without the secrets of the URLs in these arguments, wherever it quotes one. */
export function withoutSecrets(message: string, words: readonly string[]): string {
  const urls = words.flatMap((word) => ANY_URL.exec(word) ?? []).sort((a, b) => b.length - a.length);
  const shown = (url: string): string => publicUrl(url) + (url.includes('?') && URL.canParse(url) ? '?…' : '');
  return urls.reduce((text, url) => text.replaceAll(url, shown), message);
}
