// A URL that was typed in the wrong place is quoted by the message that refuses it, password and all.

/** A message may cut a word short. Less of it than this could be a coincidence. */
const LEAST_MATCH = 6;

/** `text` without the credentials of any URL among the words of the command line. */
export function withoutSecrets(text: string, words: readonly string[]): string {
  let clean = text;
  for (const word of words) {
    const secret = /\/\/(.*password=.*|.*@)/is.exec(word)?.[1];
    for (const form of secret ? [secret, JSON.stringify(secret).slice(1, -1)] : []) {
      for (let length = form.length; length >= Math.min(LEAST_MATCH, form.length); length--)
        clean = clean.replaceAll(`/${form.slice(0, length)}`, form[length - 1] === '@' ? '/***@' : '/***');
    }
  }
  return clean;
}
