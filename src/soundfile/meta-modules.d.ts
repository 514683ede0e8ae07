declare module '@audio/*/meta' {
  export function parseMeta(bytes: Uint8Array): { meta: Record<string, unknown> } | null;
}
