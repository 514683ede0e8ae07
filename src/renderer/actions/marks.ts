const unbuilt = (): never => {
  throw new Error('Marks can only be typed so far.');
};
export const addMark: () => void = unbuilt;
export const goToMark: (step: 1 | -1) => void = unbuilt;
export const importMarks: () => void = unbuilt;
export const exportMarks: () => void = unbuilt;
