/** Calls `make` again only when one of its inputs is another object. */
export function remember<Inputs extends unknown[], T>(
  make: (...inputs: Inputs) => T,
): (...inputs: Inputs) => T {
  let last: { inputs: Inputs; value: T } | undefined;
  return (...inputs) => {
    if (!last || inputs.some((input, index) => input !== last?.inputs[index])) {
      last = { inputs, value: make(...inputs) };
    }
    return last.value;
  };
}
