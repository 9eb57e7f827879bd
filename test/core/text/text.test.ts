import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { decodeText } from '../../../core/text/decode.ts';
import { didYouMean } from '../../../core/text/did-you-mean.ts';
import { words } from '../../../core/text/words.ts';

const latin1 = (text) => Buffer.from(text, 'latin1');
const declaring = (charset) => `<?xml version="1.0" encoding="${charset}"?>`;

describe('decoding', () => {
  it.each([
    ['a header', latin1('M\xf4n'), { contentType: 'text/xml; charset="ISO-8859-1"' }, 'Môn'],
    ['a declaration', latin1(`${declaring('ISO-8859-2')}\xb3`), {}, `${declaring('ISO-8859-2')}ł`],
    ['nothing, as windows-1252', latin1('St Mary\x92s'), {}, 'St Mary’s'],
    ['Latin-1, as windows-1252', latin1('\x92'), { contentType: 'text/xml;charset=iso-8859-1' }, '’'],
    ['a false UTF-8 label', latin1('M\xf4n'), { contentType: 'text/xml; charset=utf-8' }, 'Môn'],
    ['a false UTF-16 label', Buffer.from(`${declaring('utf-16')}ŵ`), {}, `${declaring('utf-16')}ŵ`],
    ['an unknown label', Buffer.from('ŵ'), { contentType: 'text/xml; charset=klingon' }, 'ŵ'],
    ['the operator', latin1('\xb3'), { charset: 'windows-1250', contentType: 'a; charset=latin1' }, 'ł'],
    ['no bytes', new Uint8Array(), {}, ''],
  ])('goes by %s', (_, bytes, hints, text) => expect(decodeText(bytes, hints)).toBe(text));

  it.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])(
    'lets a %s mark outrank all',
    (charset) => {
      expect(decodeText(iconv.encode('Tŷ', charset, { addBOM: true }), { charset: 'latin1' })).toBe('Tŷ');
    },
  );

  it.each(['utf-16le', 'utf-16be'])('knows %s without a mark', (charset) => {
    expect(decodeText(iconv.encode('<a>Tŷ</a>', charset))).toBe('<a>Tŷ</a>');
  });
});

it('splits words at punctuation, without case or accents', () => {
  expect(words('Tŷ-Mawr’s ÆTHEL Søndre, Łódź (No.12)')).toEqual(
    'ty mawr s aethel sondre lodz no 12'.split(' '),
  );
  expect(words('Mo\u0302n')).toEqual(words('Môn'));
});

it('suggests only what is close', () => {
  const options = ['Barrow', 'Barrow Cemetery', 'Castle', 'Burrow'];
  expect(didYouMean('barow', options)).toBe(' Did you mean "Barrow"?');
  expect(didYouMean('barro', options)).toBe(' Did you mean "Barrow" or "Barrow Cemetery"?');
  expect(didYouMean('zeppelin', options)).toBe('');
});
