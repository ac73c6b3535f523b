/** Written by scripts/build-library.js. As text inside a module, it survives any bundler. */
declare module '#wasm-binary' {
  /** Empty in a build that had no WebAssembly toolchain. */
  export const wasmHex: string;
}
