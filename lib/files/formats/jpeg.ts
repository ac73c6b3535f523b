import decode from '#jpeg-decoder';

export interface JpegFrame {
  width: number;
  height: number;
  channels: number;
  /** Of one channel of a pixel. */
  bits: number;
  /** The channels are red, green and blue, and not the usual brightness and two differences. */
  isRgb: boolean;
}

const markers = { jfif: 0xe0, adobe: 0xee, scan: 0xda };
// C0 to CF start a frame, but for these three, which start tables.
const tableMarkers = [0xc4, 0xc8, 0xcc];

/** The segments that come before any pixels, each without its marker and its length. */
function* headerSegments(bytes: Buffer): Generator<{ marker: number; body: Buffer }> {
  for (let at = 2; at + 4 <= bytes.length && bytes[at] === 0xff;) {
    const marker = bytes[at + 1];
    if (marker === markers.scan) return;
    const end = marker === 0xff ? at + 1 : at + 2 + bytes.readUInt16BE(at + 2);
    if (marker !== 0xff) yield { marker, body: bytes.subarray(at + 4, end) };
    at = end;
  }
}

export function jpegFrame(bytes: Buffer): JpegFrame {
  let frame: Buffer | undefined;
  let adobeTransform: number | undefined;
  let isJfif = false;
  for (const { marker, body } of headerSegments(bytes)) {
    const signature = body.toString('latin1', 0, 5);
    if (marker === markers.jfif && signature === 'JFIF\0') isJfif = true;
    if (marker === markers.adobe && signature === 'Adobe') adobeTransform = body.at(11);
    if (marker >> 4 === 0xc && !tableMarkers.includes(marker)) frame ??= body;
  }
  if (!frame || frame.length < 6) throw new Error('it has no frame');
  const channels = frame[5];
  const channelIds = String.fromCharCode(frame[6], frame[9], frame[12]);
  // As in libjpeg, JFIF's mark overrules Adobe's, and that overrules the channels' ids.
  const saysRgb = adobeTransform === undefined ? channelIds === 'RGB' : adobeTransform === 0;
  return {
    width: frame.readUInt16BE(3),
    height: frame.readUInt16BE(1),
    channels,
    bits: frame[0],
    isRgb: channels === 3 && !isJfif && saysRgb,
  };
}

// The decoder keeps an array of its own for each 8×8 block of each channel.
export const jpegBytesPerPixel = 40;

/** Red, green and blue for each pixel. The limits hold the decoder to the size that was checked. */
export function jpegColours(bytes: Buffer, { width, height, isRgb }: JpegFrame): Uint8Array {
  const padded = (width + 32) * (height + 32);
  const picture = decode(bytes, {
    useTArray: true,
    // Left to itself, the decoder takes any three channels for brightness and differences.
    colorTransform: isRgb ? false : undefined,
    formatAsRGBA: false,
    tolerantDecoding: false,
    maxResolutionInMP: padded / 1e6,
    maxMemoryUsageInMB: 1 + (jpegBytesPerPixel * padded) / 2 ** 20,
  });
  if (picture.width !== width || picture.height !== height) throw new Error('it has two frames');
  return picture.data;
}
