/** What file dialogs and folder listings take for soundfiles. Opening one goes by its content. */
export const SOUND_EXTENSIONS: readonly string[] = [
  ...['wav', 'wave', 'bwf', 'rf64', 'aiff', 'aif', 'aifc', 'au', 'snd', 'sf', 'ircam', 'cdr'],
  ...['caf', 'flac', 'mp3', 'mp2', 'ogg', 'oga', 'opus', 'm4a', 'aac'],
  ...['w64', 'wv', 'amr', 'awb', 'mp1', 'mpga', 'm4b', 'm4r', 'mka', 'weba', '3ga'],
  ...['mp4', 'm4v', 'mov', '3gp', '3g2', 'mkv', 'webm', 'ogv'],
];

export const SCRIPT_EXTENSIONS: readonly string[] = ['qrt', 'rt'];

/** A script, unlike a soundfile, is known by its name. */
export const namesScript = (path: string): boolean => /\.q?rt$/i.test(path);
