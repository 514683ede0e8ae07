/** What file dialogs and folder listings take for soundfiles. Opening one goes by its content. */
export const SOUND_EXTENSIONS: readonly string[] = [
  ...['wav', 'wave', 'bwf', 'rf64', 'aiff', 'aif', 'aifc', 'au', 'snd', 'sf', 'ircam', 'cdr'],
  ...['caf', 'flac', 'mp3', 'mp2', 'ogg', 'oga', 'opus', 'm4a', 'aac'],
];
