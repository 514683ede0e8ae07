export function soundName(path: string): string {
  return path.replace(/^.*[\\/]/, '');
}
