/** A tag's plain name is its Vorbis comment's key in small letters, but for a few. */

export const VORBIS_KEYS = new Map([
  ['track', 'TRACKNUMBER'],
  ['disc', 'DISCNUMBER'],
  ['software', 'ENCODER'],
]);

/** As MusicBrainz Picard spells them in ID3 and MP4, where their case matters. */
export const SPELLED_KEYS = new Map([
  ['musicbrainz_albumid', 'MusicBrainz Album Id'],
  ['musicbrainz_artistid', 'MusicBrainz Artist Id'],
  ['musicbrainz_albumartistid', 'MusicBrainz Album Artist Id'],
  ['musicbrainz_releasegroupid', 'MusicBrainz Release Group Id'],
  ['musicbrainz_releasetrackid', 'MusicBrainz Release Track Id'],
  ['musicbrainz_trackid', 'MusicBrainz Track Id'],
  ['musicbrainz_discid', 'MusicBrainz Disc Id'],
  ['acoustid_id', 'Acoustid Id'],
]);

const RENAMED = new Map([
  ...[...VORBIS_KEYS, ...SPELLED_KEYS].map(([name, key]) => [key.toLowerCase(), name] as const),
  ['album artist', 'albumartist'],
  ['album_artist', 'albumartist'],
  ['encoded_by', 'encodedby'],
]);

/** These say how one file is coded, and would be false of any other. */
const OF_THE_CODING = /^(waveformatextensible_channel_mask|(comment:)?itunsmpb|encoding params)$/;

/** Empty for a key that is no tag. */
export function tagNameOf(key: string): string {
  const name = key.toLowerCase();
  return OF_THE_CODING.test(name) ? '' : (RENAMED.get(name) ?? name);
}

/** From words that alternate between a key and its name. */
export function nameTable(words: string): Map<string, string> {
  return new Map(
    [...words.matchAll(/(\S+)\s+(\S+)/g)].map(([, key = '', name = '']) => [key, name]),
  );
}

/** The first of the frames that share a name is the one that is written. */
export const ID3_NAMES = nameTable(`
  TIT2 title  TPE1 artist  TALB album  TPE2 albumartist  TRCK track  TPOS disc  TCOM composer
  TCON genre  TDRC date  TYER date  TCOP copyright  TPUB publisher  TSRC isrc  TBPM bpm  TKEY key
  TSSE software  TENC encodedby  TPE3 conductor  TPE4 remixer  TEXT lyricist  TIT1 grouping
  TIT3 subtitle  TSST discsubtitle  TLAN language  TMED media  TMOO mood  TCMP compilation
  TDOR originaldate  TORY originaldate  TDRL releasedate  TOAL originalalbum  TOPE originalartist
  TOLY originallyricist  TOFN originalfilename  TOWN owner  TRSN radiostation  TSOA albumsort
  TSOP artistsort  TSOT titlesort  TSO2 albumartistsort  TSOC composersort  TDEN encodingtime
  TDTG taggingtime  WOAR website  WCOP license`);
