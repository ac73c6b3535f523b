import { decode } from 'jpeg-js';

/** The sizes in the frame header, which comes before any pixels. */
export function jpegSize(bytes: Buffer): { width: number; height: number; channels: number } {
  for (let at = 2; at + 10 <= bytes.length && bytes[at] === 0xff;) {
    const marker = bytes[at + 1];
    // C0 to CF start a frame, but for three that start tables.
    if (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker))
      return {
        height: bytes.readUInt16BE(at + 5),
        width: bytes.readUInt16BE(at + 7),
        channels: bytes[at + 9],
      };
    at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
  throw new Error('it has no frame');
}

// The decoder keeps an array of its own for each 8×8 block of each channel.
export const jpegBytesPerPixel = 40;

/** Red, green and blue for each pixel. The limits hold the decoder to the size that was checked. */
export function jpegColours(bytes: Buffer, width: number, height: number): Uint8Array {
  const padded = (width + 32) * (height + 32);
  const picture = decode(bytes, {
    useTArray: true,
    formatAsRGBA: false,
    tolerantDecoding: false,
    maxResolutionInMP: padded / 1e6,
    maxMemoryUsageInMB: 1 + (jpegBytesPerPixel * padded) / 2 ** 20,
  });
  if (picture.width !== width || picture.height !== height) throw new Error('it has two frames');
  return picture.data;
}
