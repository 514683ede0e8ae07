import { EDITS } from '../../score/edit/carry-out.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { editScript } from './edit.ts';

/** Gives what writes one text of a CD track or, for track 0, of the `disc` line. */
export const cdTextSetter =
  (trackNumber: number, name: string) =>
  (text = ''): void => {
    const { script, score } = currentAnalysis();
    editScript(EDITS.setCdText(script, score, trackNumber, name, text));
  };
