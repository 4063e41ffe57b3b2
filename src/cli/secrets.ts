// An error may quote anything that was typed, and a Redis URL may be typed in the wrong place.

/** A password follows the user's colon, or stands in a query. It may hold any character unencoded. */
const PASSWORD = /^(?:.*?:\/\/)?[^:]*:(.+)@|[?&]password=([^&]+)/s;

/** The text without the password of any URL among the arguments. */
export function withoutPasswords(text: string, args: readonly string[]): string {
  let masked = text;
  for (const password of args.flatMap(
    (arg) => PASSWORD.exec(arg)?.slice(1).filter(Boolean) ?? [],
  )) {
    // It may have been quoted as JSON, made part of a path, or cut short at any length.
    for (const form of [password, JSON.stringify(password).slice(1, -1)]) {
      masked = masked.replaceAll(`:${form}@`, ':***@').replaceAll(`d=${form}`, 'd=***');
      for (let length = Math.min(form.length, 1000); length > 0; length--)
        masked = masked.replaceAll(`:${form.slice(0, length)}…`, ':***…');
    }
  }
  return masked;
}

/** An error of the command line's parser, without the value of a flag that it does not know. */
export function withoutFlagValues(error: string): string {
  return error.replace(/(unknown option '-[^=\n]*)=.*'/s, "$1'");
}
