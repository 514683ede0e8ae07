/** What shared actions need of the features above them. The frame supplies it. */
import type { Diagnostic } from '../../score/diagnostics.ts';
import type { Span } from '../../score/syntax/nodes.ts';

export interface Features {
  /** The selected text, if there is any and the editor, not the map beside it, is in use. */
  editorSelection(): Span | undefined;
  /** Likewise only while the editor is in use. */
  editorCursorLine(): number | undefined;
  /** Puts the editor's cursor there; `goToDiagnostic` also brings the editor forward. */
  revealDiagnostic(diagnostic: Diagnostic): void;
  goToDiagnostic(diagnostic: Diagnostic): void;
  /** Gives the script's spellings of the ripped tracks. */
  importFromCd(device?: string): Promise<string[]>;
}

export const features = {} as Features;

export function bindFeatures(supplied: Features): void {
  Object.assign(features, supplied);
}
