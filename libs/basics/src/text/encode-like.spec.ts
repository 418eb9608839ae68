import { decodeText } from './decode-text.js';
import { encoderLike } from './encode-like.js';

const edited = (bytes, change) => {
  const text = decodeText(bytes, 'p.nc');
  return Buffer.from(encoderLike(bytes, text)(change(text)));
};

test.each([
  ['utf8', '\n'],
  ['utf8', '\r\n'],
  ['latin1', '\r\n'],
  ['latin1', '\r'],
])('an edit changes only its own bytes of a file in %s with %j', (encoding, end) => {
  const file = (depth) => Buffer.from(['(Ø6 DRILL 118°)', `G1 Z${depth}`, 'M30', ''].join(end), encoding);
  expect(edited(file('-30.'), (text) => text.replace('-30.', '-3.'))).toEqual(file('-3.'));
});

test('whatever the file was and whatever is typed, it is read back as it was typed', () => {
  for (const bytes of [
    Buffer.from('(Ø6)\r\nG1 Z-3.\r\n', 'latin1'),
    Buffer.from('\ufeff(Ø6)\r\nG1 Z-3.\r\n', 'utf16le'),
  ])
    for (const typed of ['(é)', '(深さ)'])
      expect(
        decodeText(
          edited(bytes, (text) => text + typed),
          'p.nc',
        ),
      ).toBe(`(Ø6)\nG1 Z-3.\n${typed}`);
});
