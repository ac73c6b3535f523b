/** A copy of a piece of a line. The piece itself would keep the whole line in memory. */
export function detached(piece: string): string {
  return piece.length < 13 ? piece : Buffer.from(piece, 'utf16le').toString('utf16le');
}
