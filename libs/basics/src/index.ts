export { base64Size, fromBase64, toBase64 } from './base64.js';
export { canonicalJson } from './canonical-json.js';
export { ConflictError, GoneError, InputError, NotFoundError, type Place } from './input-error.js';
export { suggest } from './suggest.js';
export {
  capitalised,
  clamp,
  formatDuration,
  lastAtMost,
  listOf,
  median,
  own,
  plural,
  round,
  sentence,
} from './values.js';
export { LOST_CHARACTER } from './text/stray-characters.js';
export { decodeText } from './text/decode-text.js';
export { wideFormOf } from './text/wide-text.js';
export { utf8Pieces } from './text/utf8-pieces.js';
export { encoderLike } from './text/encode-like.js';
