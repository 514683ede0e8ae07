/** XML as elements that know their lines. No entity is expanded but XML's own. */
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { withoutStrayBytes } from '../../score/stray-bytes.ts';
import { QrtError } from '../../system/errors.ts';
import { toTextFile } from '../../system/text-file.ts';

const MOST_NESTING = 64;
const ENTITIES: Readonly<Record<string, string>> = {
  lt: '<',
  gt: '>',
  amp: '&',
  quot: '"',
  apos: "'",
};
const PLACE = XMLParser.getMetaDataSymbol() as symbol;

/** The parser's: the tag's name holds the children. */
type Parsed = Readonly<Record<string | symbol, unknown>>;

/** The parser takes text and attributes slowly, so it gives only the structure, and they are read from here. */
interface Source {
  /** The file, with an index into `lifted` for the text of each list of events. */
  readonly text: string;
  readonly lifted: readonly string[];
  faultAt(characterIndex: number, message: string): QrtError;
}

const EVENTS = /(?<=<events>)[^<]+/g;
const ATTRIBUTE = /\s+([^\s=>]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;

const decoded = (text: string): string =>
  text.replace(
    /&(?:(lt|gt|amp|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,6}));/g,
    (whole, name, digits) => {
      const code = Number(`0${digits}`);
      return ENTITIES[name] ?? (code <= 0x10ffff ? String.fromCodePoint(code) : whole);
    },
  );

export class Element {
  private attributes?: Map<string, string>;

  constructor(
    readonly tag: string,
    private readonly parsed: Parsed,
    private readonly source: Source,
  ) {}

  private get content(): readonly Parsed[] {
    return this.parsed[this.tag] as Parsed[];
  }

  /** The elements at the end of a path of tags. */
  all(tag: string, ...deeper: string[]): Element[] {
    const found = this.content
      .filter((each) => tag in each)
      .map((each) => new Element(tag, each, this.source));
    const [next, ...rest] = deeper;
    return next ? found.flatMap((each) => each.all(next, ...rest)) : found;
  }

  first(tag: string, ...deeper: string[]): Element | undefined {
    return this.all(tag, ...deeper)[0];
  }

  private get startIndex(): number {
    return (this.parsed[PLACE] as { startIndex?: number } | undefined)?.startIndex ?? 0;
  }

  get text(): string {
    const text = this.content.map((each) => each['#text'] ?? '').join('');
    return decoded(
      this.tag === 'events' && text ? (this.source.lifted[Number(text)] ?? text) : text,
    );
  }

  get(name: string): string | undefined {
    if (!this.attributes) {
      const { text } = this.source;
      this.attributes = new Map();
      ATTRIBUTE.lastIndex = this.startIndex + 1 + this.tag.length;
      for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text))
        this.attributes.set(match[1] as string, match[2] ?? match[3] ?? '');
    }
    const value = this.attributes.get(name);
    return value?.includes('&') ? decoded(value) : value;
  }

  get name(): string {
    return this.get('name') ?? '';
  }

  is(name: string, byDefault = false): boolean {
    const value = this.get(name);
    return value === undefined ? byDefault : /^(1|y|yes|true)$/i.test(value);
  }

  /** Without `byDefault`, the attribute is needed. */
  number(name: string, byDefault?: number): number {
    const value = this.get(name);
    return value === undefined && byDefault !== undefined ? byDefault : this.numberIn(value, name);
  }

  /** `what` is the message's word for the text. */
  numberIn(text: string | undefined, what: string): number {
    const value = text ? Number(text) : Number.NaN;
    if (Math.abs(value) < 1e19) return value;
    throw this.fault(`the ${what} of this ${this.tag} is ${text ? 'not a number' : 'missing'}`);
  }

  fault(message: string): QrtError {
    return this.source.faultAt(this.startIndex, message);
  }
}

/** The document, whose child is the root. `name` is what messages call the file. */
export function readXml(bytes: Buffer, name: string): Element {
  const lifted: string[] = [];
  const text = withoutStrayBytes(toTextFile(bytes, name).text)
    .replace(/\r\n?/g, '\n')
    .replace(EVENTS, (events) => String(lifted.push(events) - 1));
  const faultAt: Source['faultAt'] = (index, message) => {
    const before = text.slice(0, index).replace(EVENTS, (key) => lifted[Number(key)] ?? '');
    return new QrtError(`cannot import ${name}: line ${before.split('\n').length}: ${message}`);
  };

  let depth = 0;
  for (const { 0: tag, index } of text.matchAll(/<!DOCTYPE|<[^!?]|\/>/g)) {
    if (tag === '<!DOCTYPE') throw faultAt(index, 'a session has no DOCTYPE, and none is read');
    depth += tag.includes('/') ? -1 : 1;
    if (depth > MOST_NESTING)
      throw faultAt(index, `elements are nested more than ${MOST_NESTING} deep`);
  }
  if (depth > 0 && !/<\/Session>\s*$/.test(text.slice(-200)))
    throw faultAt(text.trimEnd().length, 'the file is cut off');
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const { line, msg } = verdict.err;
    // Its own words for places count the shortened lines.
    const cause = msg
      .replace(/ \(opened in[^)]*\)/, '')
      .replace(/\s+/g, ' ')
      .slice(0, 120);
    throw faultAt(text.split('\n', line).join('\n').length, `the XML is damaged: ${cause}`);
  }
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: true,
    processEntities: false,
    parseTagValue: false,
    jPath: false,
  });
  try {
    return new Element('file', { file: parser.parse(text) }, { text, lifted, faultAt });
  } catch (error) {
    throw faultAt(0, `the XML is damaged: ${(error as Error).message.slice(0, 120)}`);
  }
}
