const unbuilt = (): never => {
  throw new Error('Tracks can only be changed in the text so far.');
};
export const insertTrack: () => void = unbuilt;
export const renameTrack: () => void = unbuilt;
export const shiftTrack: (step: 1 | -1) => void = unbuilt;
export const removeTrack: () => void = unbuilt;
