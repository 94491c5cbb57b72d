// A request as a command for a POSIX shell.

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** The key is named and not written out, as commands get pasted into messages. */
export function asCurl(operation, body, needsKey) {
  return [
    `curl ${quoted(new URL(`v1/${operation}`, document.baseURI).href)}`,
    "-H 'Content-Type: application/json'",
    ...(needsKey ? ['-H "Authorization: Bearer $OUTLAST_API_KEY"'] : []),
    `--data-raw ${quoted(JSON.stringify(body))}`,
  ].join(" \\\n  ");
}
