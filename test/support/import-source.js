import { createServer } from 'vite';
import { ROOT } from './tools.js';

/** Imports a module that imports the TypeScript source, which Node 20 cannot do by itself. */
export async function withSource(path, use) {
  const server = await createServer({
    root: ROOT,
    configFile: false,
    server: { middlewareMode: true, ws: false, watch: null },
    optimizeDeps: { noDiscovery: true },
  });
  try {
    return await use(await server.ssrLoadModule(path));
  } finally {
    await server.close();
  }
}
