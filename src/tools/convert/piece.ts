/** In frames of the input. */
export interface Piece {
  readonly firstFrame: number;
  readonly frameCount: number;
}
