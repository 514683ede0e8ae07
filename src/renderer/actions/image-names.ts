const OWN_EXTENSIONS = ['cue', 'toc', 'ccd', 'nrg', 'iso', 'mds', 'cdi', 'b5t', 'b6t'];
/** For a file dialog. A DDP master is picked by its audio, since its DDPID has no extension. */
export const IMAGE_EXTENSIONS = [...OWN_EXTENSIONS, 'dat'];

export function isImageName(name: string): boolean {
  const extension = name.toLowerCase().replace(/\.gz$/, '').replace(/.*\./, '');
  return OWN_EXTENSIONS.includes(extension) || /(^|[\\/])(ddpid|image\d*\.dat)$/i.test(name);
}
