/** Every edit that the windows can make. The test of the law in `carry-out.ts` tries each. */
export { addLines, addNotes, copyNotes, deleteNotes, typeLine } from './adding.ts';
export { addCdTrack, moveCdTrack, removeCdTrack, setCdText } from './cd-tracks.ts';
export { addCurvePoint, moveCurvePoint, removeCurvePoint } from './curve-points.ts';
export { setDuck } from './duck.ts';
export { addBand, changeBand, removeBand, setFilter, setQ, setSend } from './effect-values.ts';
export { changeFade } from './fades.ts';
export { crossfadeNotes, putEndToEnd, splitAtSilences, splitNotes } from './joins.ts';
export { addMarks, moveMark, removeMark, renameMark } from './marks.ts';
export { nestNotes } from './nesting.ts';
export {
  nameNote,
  removeCurve,
  setGain,
  setLoopCrossfade,
  setLooped,
  setPan,
  setPitch,
  setReversed,
  setSkip,
  setStretch,
} from './note-values.ts';
export { moveNotes, quantizeNotes, scaleGain, stretchNote, trimNote } from './notes.ts';
export { setResponse, setRoomValue } from './reverb.ts';
export { appendSounds, changeSound, insertSounds, removeRows } from './rows.ts';
export { changeTracks, setSetting } from './setup.ts';
export { slipNote } from './slip.ts';
export { setAllChannels, setAzimuth, setPath, setSpeakers } from './speakers.ts';
export { fitSound, moveTempo, removeTempo, setTempo, setTempoAt } from './tempo.ts';
export { insertTime, removeTime } from './time.ts';
export { insertTrack, moveTrack, removeTrack } from './track-order.ts';
export { addTrackampPoint, moveTrackampPoint, removeTrackampPoint } from './trackamp-points.ts';
