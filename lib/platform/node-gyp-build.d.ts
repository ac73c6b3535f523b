declare module 'node-gyp-build' {
  export default function findBinary(packageFolder: string): unknown;
}
