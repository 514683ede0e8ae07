const unbuilt = (): never => {
  throw new Error('Time cannot be inserted or removed yet.');
};
export const insertTime: () => void = unbuilt;
export const removeTime: () => void = unbuilt;
