/** The context that a Confluent subject names, as in `:.prod:`, or `''`. Each context counts its ids for itself. */
export function contextOf(subject = ''): string {
  const name = /^:\.([^:]*)/.exec(subject)?.[1];
  return name ? `:.${name}:` : '';
}

/** The subject that a reference means: one that names no context is in that of the schema that refers to it. */
export function qualify(subject: string, referrer: string | undefined): string {
  return subject.startsWith(':.') ? subject : contextOf(referrer) + subject;
}
