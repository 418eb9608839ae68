import { decodeText } from './decode-text.js';

const LINE_FEED = 10;
const RETURN = 13;
const utf8 = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** The bytes of each line that is not plain ASCII, by its text, with a character for each byte. */
function oddLines(bytes: Uint8Array, text: string, end: number): Map<string, string> {
  const odd = new Map<string, string>();
  let start = 0;
  for (const line of text.split('\n')) {
    const stop = bytes.indexOf(end, start);
    const own = bytes.subarray(start, stop < 0 ? undefined : stop);
    if (own.some((byte) => byte > 127))
      odd.set(line, Array.from(own, (byte) => (byte === RETURN ? '' : String.fromCharCode(byte))).join(''));
    start = stop + 1;
  }
  return odd;
}

/**
 * Writes an edited text as its file was written, since a control may insist on the line ends and the code page that it
 * was given. `text` is what `decodeText` made of `bytes`. What the code page cannot hold makes the whole file UTF-8.
 */
export function encoderLike(bytes: Uint8Array, text: string): (edited: string) => Uint8Array<ArrayBuffer> {
  const feed = bytes.indexOf(LINE_FEED);
  const isOldMac = feed < 0 && bytes.includes(RETURN);
  const lineEnd = isOldMac ? '\r' : bytes[feed - 1] === RETURN ? '\r\n' : '\n';
  const asUtf8 = (edited: string): Uint8Array<ArrayBuffer> => utf8(edited.replaceAll('\n', lineEnd));
  if (isUtf8(bytes)) return asUtf8;
  const odd = oddLines(bytes, text, isOldMac ? RETURN : LINE_FEED);
  return (edited) => {
    const lines = edited.split('\n').map((line) => odd.get(line) ?? line);
    const narrow = Uint8Array.from(lines.join(lineEnd), (character) => character.charCodeAt(0));
    try {
      return decodeText(narrow, '') === edited ? narrow : asUtf8(edited);
    } catch {
      return asUtf8(edited);
    }
  };
}
