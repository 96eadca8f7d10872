// Cuts SQL into tokens, well enough to find names and statements. The server alone decides what the text means.

/**
 * @typedef {object} Token
 * @property {'name' | 'string' | 'comment' | 'other'} kind
 * @property {number} from
 * @property {number} to
 * @property {string} text as written
 * @property {string} name a name without its quotes, in lower case
 */

const TOKEN = new RegExp([
  /(?<comment>--.*|\/\*[^]*?(?:\*\/|$))/,
  /(?<string>[eE]'(?:[^'\\]|\\[^]|'')*'?|'[^']*(?:''[^']*)*'?|(?<tag>\$(?:[\p{L}_]\w*)?\$)[^]*?(?:\k<tag>|$))/u,
  /"(?<quoted>(?:[^"\n]|"")*)"?/,
  /(?<word>[\p{L}_][\p{L}\p{N}_$]*)/u,
  /\d[\w.]*|\S/,
].map((part) => part.source).join('|'), 'gu');

/** @param {string} sql @returns {Token[]} */
export function tokenize(sql) {
  return Array.from(sql.matchAll(TOKEN), (match) => {
    const { comment, string, quoted, word } = match.groups ?? {};
    const name = quoted?.replaceAll('""', '"') ?? word;
    const kind = name !== undefined ? 'name' : comment ? 'comment' : string ? 'string' : 'other';
    return { kind, from: match.index, to: match.index + match[0].length, text: match[0], name: name?.toLowerCase() ?? '' };
  });
}

/** Each statement's tokens, without comments. Some may be empty. @param {Token[]} tokens */
export function statements(tokens) {
  /** @type {Token[][]} */
  const found = [[]];
  for (const token of tokens) {
    if (token.text === ';') {
      found.push([]);
    } else if (token.kind !== 'comment') {
      found.at(-1)?.push(token);
    }
  }
  return found;
}
