/** Written by scripts/build-library.js: the decoder of jpeg-js, with restart markers corrected. */
declare module '#jpeg-decoder' {
  import type { decode } from 'jpeg-js';

  const corrected: typeof decode;
  export default corrected;
}
