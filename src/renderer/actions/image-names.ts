export const IMAGE_EXTENSIONS = ['cue', 'toc', 'ccd', 'nrg', 'iso'];

export function isImageName(name: string): boolean {
  return IMAGE_EXTENSIONS.includes(name.toLowerCase().replace(/\.gz$/, '').replace(/.*\./, ''));
}
