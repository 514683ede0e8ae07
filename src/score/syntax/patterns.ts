/**
 * The shapes of the language's tokens, for the lexer and the editor's colouring.
 * They take in what word processors substitute: no-break spaces, dashes and curly quotes.
 */
export const PATTERNS = {
  space: /[ \t\v\f\u00a0\u1680\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]+/,
  comment: /\/\/[^\n]*/,
  // A place, or a number with any unit.
  number:
    /\d+ ?\| ?\d+(?:\.\d*)?|[-+\u2010\u2011\u2013\u2212]?(?:\d+(?::\d+)*(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?(?:[ \u00a0]?(?:[dD][bB]|[bB]\b))?/,
  // Curly quotes between straight ones are text; elsewhere they are quotes. Each alternative
  // repeats by runs, since repeating by characters overflows the stack on a very long line.
  string:
    /"[^"]*(?:""[^"]*)*"|["\u201c\u201d\u201e][^"\u201c\u201d]*(?:["\u201c\u201d]{2}[^"\u201c\u201d]*)*["\u201c\u201d]/,
  word: /[A-Za-z_][A-Za-z_0-9]*/,
} as const;
