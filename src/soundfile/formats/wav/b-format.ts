/** The GUID of the subformat of an .amb file, after the four bytes of its format tag. */
export const B_FORMAT_SUFFIX = Buffer.from('2107d3118644c8c1ca000000', 'hex');
